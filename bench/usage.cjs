// Preloaded into each timed process, to report its CPU time and peak memory on descriptor 3.
const { readFileSync, writeSync } = process.getBuiltinModule('node:fs')

/** On Linux, maxRSS starts from the peak of the parent process. */
function peakKibibytes() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1])
}

if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const { user, system } = process.cpuUsage()
    writeSync(3, JSON.stringify({ cpu: (user + system) / 1e6, peak: 1024 * peakKibibytes() }))
  })
}
