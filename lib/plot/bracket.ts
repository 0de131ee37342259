import type { Estimate } from '../node/streams/estimator.js'
import { grouped } from '../node/cli/output.js'
import { ACCENT, INK, multiples, niceBelow, PANEL, render, round } from './svg.js'

type Sample = Pick<Estimate, 'points' | 'lower' | 'upper' | 'estimate'>

const HEIGHT = 480
const MAX_SAMPLES = 2000

/** The estimates along a stream: all of them, then every second one, and so on. */
export class Trace {
  private samples: Sample[] = []
  private stride = 1
  private seen = 0

  add(sample: Sample): void {
    if (this.seen++ % this.stride === 0) this.samples.push(sample)
    if (this.samples.length < MAX_SAMPLES) return
    this.samples = this.samples.filter((_, i) => i % 2 === 0)
    this.stride *= 2
  }

  /** The bracket as a band, against the points read. */
  plot(final: Sample, title: string, source: string): string {
    const samples = [...this.samples.filter(({ points }) => points < final.points), final]
    const right = 1.02 * Math.max(1, final.points)
    const top = 1.05 * Math.max(1, ...samples.map(({ upper }) => upper))
    const x = (points: number): number => round((PANEL * points) / right)
    const y = (count: number): number => round(HEIGHT * (1 - count / top))
    const line = (field: keyof Sample): string[] =>
      samples.map((sample) => `${x(sample.points)},${y(sample[field])}`)
    const band = [...line('upper'), ...line('lower').reverse()]
    const end = x(final.points)
    return render({
      title,
      subtitle:
        'The band is the bracket and the line is the best estimate, against the points read.',
      footnote: `${source}; estimates on the way are quick ones, and may be wider than the final one`,
      height: HEIGHT,
      xTicks: ticks(right, 5).map((points) => ({ at: x(points), label: grouped(points) })),
      yTicks: ticks(top, 4).map((count) => ({ at: y(count), label: grouped(count) })),
      body: [
        `<polygon points="${band.join(' ')}" fill="${ACCENT}" fill-opacity="0.18" stroke="${ACCENT}" stroke-opacity="0.5"/>`,
        `<polyline points="${line('estimate').join(' ')}" fill="none" stroke="${ACCENT}" stroke-width="2"/>`,
        `<path d="M${end - 6} ${y(final.upper)}h12m-6 0V${y(final.lower)}m-6 0h12" fill="none" stroke="${INK}" stroke-width="2"/>`,
      ].join('\n'),
    })
  }
}

function ticks(limit: number, atLeast: number): number[] {
  return multiples(Math.max(1, niceBelow(limit / atLeast)), 0, limit)
}
