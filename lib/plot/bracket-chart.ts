/** A chart of the bracket against the number of points read. */

import type { Bracket } from '../bracket.js'
import { countAxis, wholeTicks } from './axes.js'
import { formatInteger } from './format.js'
import { ACCENT, INK, PANEL_WIDTH, render, round } from './svg.js'

/** The bracket after so many points had been read. */
interface Sample extends Bracket {
  points: number
}

const HEIGHT = 480
/** About two for each pixel of the panel's width, so that half of them still draw a full curve. */
const MAX_SAMPLES = 2000
/** The axis is this many times as long as its largest value, so that the curve clears the frame. */
const X_HEADROOM = 1.02

/**
 * Collects estimates in bounded memory. Whenever it is full, it drops every second one and from
 * then on keeps new ones half as often.
 */
export class BracketChart {
  private samples: Sample[] = []
  private stride = 1
  private seen = 0

  add(sample: Sample): void {
    if (this.seen++ % this.stride === 0) this.samples.push(sample)
    if (this.samples.length < MAX_SAMPLES) return
    this.samples = this.samples.filter((_, i) => i % 2 === 0)
    this.stride *= 2
  }

  /** Returns the chart as SVG. The bracket is a band, and the final one also has an error bar. */
  plot(final: Sample, title: string, source: string): string {
    const samples = [...this.samples.filter(({ points }) => points < final.points), final]
    const right = X_HEADROOM * Math.max(1, final.points)
    const x = (points: number): number => round((PANEL_WIDTH * points) / right)
    const { at: y, ticks: yTicks } = countAxis(
      Math.max(...samples.map(({ upper }) => upper)),
      HEIGHT,
    )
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
      xTicks: wholeTicks(right, 5).map((points) => ({
        at: x(points),
        label: formatInteger(points),
      })),
      yTicks,
      body: [
        `<polygon points="${band.join(' ')}" fill="${ACCENT}" fill-opacity="0.18" stroke="${ACCENT}" stroke-opacity="0.5"/>`,
        `<polyline points="${line('estimate').join(' ')}" fill="none" stroke="${ACCENT}" stroke-width="2"/>`,
        `<path d="M${end - 6} ${y(final.upper)}h12m-6 0V${y(final.lower)}m-6 0h12" fill="none" stroke="${INK}" stroke-width="2"/>`,
      ].join('\n'),
    })
  }
}
