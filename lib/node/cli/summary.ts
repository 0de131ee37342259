import type { Problem, Settings } from '../../algorithms/settings.js'
import type { Estimate } from '../streams/estimator.js'
import { counted, grouped, print } from './output.js'

/** An estimate as `--json` prints it. */
export interface Result extends Estimate {
  /** Rows that gave no point. */
  skipped: number
}

const ANSWERS: Record<Problem, [name: string, unit: string]> = {
  cover: ['The smallest cover', 'disc'],
  'independent-set': ['The largest independent set', 'point'],
  'dominating-set': ['The smallest dominating set', 'point'],
  'vertex-cover': ['The smallest vertex cover', 'point'],
}

export function printResult(result: Result, settings: Settings, json?: boolean): void {
  if (json) return print(JSON.stringify(result))
  const bracket = describeBracket(result, ANSWERS[settings.problem][1])
  if (!result.final) return print(`After ${counted(result.points, 'point')}: ${bracket}`)
  print(describeAnswer(result, settings))
  print(describeBasis(result))
}

export function describeAnswer(result: Result, settings: Settings): string {
  const [name, unit] = ANSWERS[settings.problem]
  const bracket = describeBracket(result, unit)
  const best = result.lower < result.upper ? `; best estimate ${grouped(result.estimate)}` : ''
  return `${name} at radius ${describeRadius(settings)} has ${bracket}${best}.`
}

/** Such as "between 1,601 and 1,612 discs". */
export function describeBracket({ lower, upper }: Estimate, unit: string): string {
  return `${lower === upper ? 'exactly' : `between ${grouped(lower)} and`} ${counted(upper, unit)}`
}

export function describeRadius({ radius, sphere, metric }: Settings): string {
  if (!sphere) return metric === 'l2' ? String(radius) : `${radius} (${metric})`
  return radius < 1000 ? `${radius} m` : `${Number((radius / 1000).toPrecision(12))} km`
}

function describeBasis(result: Result): string {
  const { points, skipped, confidence, complete, algorithm, bytes, ratio, open } = result
  const percent = Number((100 * confidence).toPrecision(12))
  const facts = [
    points > 0 && `${counted(points, 'point')} read`,
    skipped > 0 && `${counted(skipped, 'row')} skipped`,
    `${algorithm} sketch of ${describeSize(bytes)}${complete ? '' : ', sampled'}`,
    confidence === 1 ? 'the bracket is certain' : `the bracket has ${percent}% confidence`,
    ratio !== undefined && `worst-case ratio ${Number(ratio.toPrecision(3))}`,
    open && `${counted(open, 'component')} left open`,
  ]
  return `(${facts.filter(Boolean).join('; ')})`
}

function describeSize(bytes: number): string {
  if (bytes < 1024) return counted(bytes, 'byte')
  return bytes < 2 ** 20 ? `${Math.round(bytes / 1024)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`
}
