// Preloaded into a command, to log the CPU time of its own two processes, and not the runner's.
const depth = Number(process.env.BENCH_DEPTH ?? 0)
process.env.BENCH_DEPTH = String(depth + 1)
if (depth < 2) {
  process.on('exit', () => {
    const { user, system } = process.cpuUsage()
    require('node:fs').appendFileSync(process.env.BENCH_TIMES, `${(user + system) / 1e6}\n`)
  })
}
