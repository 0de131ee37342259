/**
 * The latest time that a set of records has reached, from which `grace` and `retain` are measured.
 *
 * Kafka Streams takes the greatest timestamp, so one record from the year 2099 closes every window.
 * Here a time counts only if another record is earlier than it by at most `maxGap`. Until then it
 * is *isolated*. A feed that resumes after a pause therefore moves on with its second time, whereas
 * a lone absurd time never counts, however often it is repeated.
 *
 * More records can only make more times count, so the result never moves back and does not depend
 * on their order. Times before `latest` need not be kept: if one of them is close enough to confirm
 * a later time, then so is `latest`.
 */

export class StreamTime {
  /** The greatest time that counts, or −∞ if none does. */
  latest = -Infinity
  /** The times after `latest`, in ascending order. Each is more than `maxGap` after the one before. */
  readonly isolated: number[] = []

  constructor(private readonly maxGap: number) {}

  add(time: number): void {
    const { isolated, maxGap, latest } = this
    if (time <= latest) return
    const at = this.countBefore(time)
    const next = at < isolated.length ? isolated[at] : Infinity
    if (next === time) return
    if (next - time <= maxGap) this.advance(next)
    else if (time - (at > 0 ? isolated[at - 1] : latest) <= maxGap) this.advance(time)
    else isolated.splice(at, 0, time)
  }

  merge({ latest, isolated }: Pick<StreamTime, 'latest' | 'isolated'>): void {
    this.add(latest)
    if (latest > this.latest) this.advance(latest)
    for (const time of isolated) this.add(time)
  }

  private advance(time: number): void {
    const { isolated } = this
    this.latest = time
    if (isolated.length > 0 && isolated[0] <= time) isolated.splice(0, this.countBefore(time + 1))
  }

  private countBefore(time: number): number {
    let low = 0
    for (let high = this.isolated.length; low < high;) {
      const middle = (low + high) >>> 1
      if (this.isolated[middle] < time) low = middle + 1
      else high = middle
    }
    return low
  }
}
