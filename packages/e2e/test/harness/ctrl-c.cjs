// Node cannot press Ctrl-C for another process on Windows. Preloaded into that process, this does
// what Node does on a Ctrl-C, once the file in E2E_CTRL_C appears.
const { existsSync } = require('node:fs')

const CONTROL_C_EXIT = 0xc000013a
const file = process.env.E2E_CTRL_C
delete process.env.NODE_OPTIONS

const timer = setInterval(() => {
  if (!existsSync(file)) return
  clearInterval(timer)
  if (!process.emit('SIGINT', 'SIGINT')) process.exit(CONTROL_C_EXIT)
}, 50).unref()
