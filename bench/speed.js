// npm run bench -- --help
import { availableParallelism, cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { program } from 'commander'
import { DATASETS } from './datasets.js'
import { INPUTS } from './inputs.js'
import { count, radii, someOf } from './options.js'
import { CONTENDERS } from './race.js'
import { file, fleet, real } from './sections/brackets.js'
import { algorithms, covers, efforts } from './sections/covers.js'
import { groupBy, groups } from './sections/groups.js'
import { parquet } from './sections/parquet.js'
import { plans } from './sections/plans.js'
import { dense, scale } from './sections/scale.js'
import { objects, peers, pipeline, startup, threads } from './sections/speed.js'

const SECTIONS = {
  file,
  real,
  fleet,
  peers,
  pipeline,
  objects,
  threads,
  startup,
  parquet,
  groups,
  'group-by': groupBy,
  scale,
  dense,
  covers,
  plans,
  efforts,
  algorithms,
}

program
  .name('npm run bench --')
  .description('Times the package and its peers. Markdown goes to standard output.')
  .option(
    '--file <FILE>',
    'a file of your own, which is then the only input unless --sections is given',
  )
  .option('--radius <A,B>', 'the radii for that file, such as 500m,2km or 50', radii, [1])
  .option('--rows <N>', 'rows of the large files; every other size is a share of it', count, 50e6)
  .option('--runs <N>', 'rounds to take the median of', count, 3)
  .option(
    '--data <DIR>',
    'where inputs are kept, about 25 GB at the default size',
    fileURLToPath(new URL('data', import.meta.url)),
  )
for (const [flag, choices] of Object.entries({
  sections: SECTIONS,
  inputs: { ...INPUTS, ...DATASETS },
  contenders: CONTENDERS,
})) {
  const names = Object.keys(choices)
  program.option(`--${flag} <A,B>`, `only some of: ${names.join(', ')}`, someOf(names))
}
const options = program.parse().opts()

const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`
console.log(`${machine}. Medians of ${options.runs} interleaved runs; ratios are of wall time.`)
const usual = options.file === undefined ? Object.keys(SECTIONS) : ['file']
for (const name of options.sections ?? usual) {
  await SECTIONS[name]({ ...options, tenth: Math.ceil(options.rows / 10) })
}
