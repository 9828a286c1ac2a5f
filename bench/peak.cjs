// Preloaded into the runner, to log the most memory that its process has held.
process.on('exit', () => {
  require('node:fs').appendFileSync(
    process.env.BENCH_PEAKS,
    `${process.resourceUsage().maxRSS / 1024}\n`,
  )
})
