// Plans and smallest radii for real points in memory, timed against a plain cover of the world's towns.
import { race } from '../race.js'
import { COST, fixed, table, target, whole } from '../report.js'

const QUESTIONS = [
  { input: 'airports', radius: '100km', maxDiscs: 100, sites: 'points' },
  { input: 'airports', radius: '100km', maxDiscs: 100 },
  { input: 'airports', discs: 50, sites: 'points' },
  { input: 'zipcodes', radius: '50km', maxDiscs: 200 },
  { input: 'zipcodes', radius: '50km', coverage: '95%' },
  { input: 'towns', radius: '25km', maxDiscs: 1000 },
  { input: 'towns', discs: 100, sphere: true },
]

export function plans(options) {
  const rows = Math.ceil(options.rows / 50)
  const plain = { input: 'towns', radius: '25km' }
  const cells = [plain, ...QUESTIONS].map(({ input, ...question }) => ({
    contender: 'balanced',
    input,
    rows,
    question,
  }))
  const { results } = race(cells, options)
  const base = results.find(({ question }) => Object.keys(question).length === 1) ?? {}
  const answers = results.filter((result) => result !== base)
  const gapOf = ({ question, lower, upper, covered, coveredAtMost }) =>
    'maxDiscs' in question ? coveredAtMost / covered : upper / lower
  table('Plans', answers, {
    input: ({ input }) => input,
    question: ({ question }) => Object.entries(question).flat().join(' '),
    discs: ({ discs }) => whole(discs),
    covered: ({ covered }) => whole(covered),
    'proved within': (result) => fixed(gapOf(result), 3),
    'time / plain cover': ({ seconds }) => fixed(seconds / base.seconds),
    ...COST,
  })
  const worst = (figure) => (answers.length > 0 ? Math.max(...answers.map(figure)) : NaN)
  target('plans, the widest gap', worst(gapOf), { most: 1.15 })
  target(
    'plans, the longest time / a plain cover of the towns',
    worst(({ seconds }) => seconds / base.seconds),
    { most: 5 },
  )
  target(
    'plans, peak memory in MB',
    worst(({ peak }) => peak / 1e6),
    { most: 600 },
    0,
  )
}
