#!/usr/bin/env node
import { allowClosedPipes } from './terminal/closed-pipes.js'
import { COMMANDS } from './commands/index.js'
import { deliver } from './commands/deliver.js'
import { parseCommandLine } from './commands/program.js'
import { supervise } from './commands/supervisor.js'
import { scriptNote } from './runs/test-script.js'

allowClosedPipes()
const args = process.argv.slice(2)
const parsed = parseCommandLine(args)
if (typeof parsed === 'number') process.exitCode = parsed
else {
  const startsRunner = COMMANDS[parsed.command]?.takes?.('TESTFILTER_CONFIG')
  const own = args.includes('--') ? args.slice(0, args.indexOf('--')) : args
  const note = startsRunner && scriptNote(own, parsed.runnerArgs)
  if (note) process.stderr.write(`${note}\n`)
  process.exitCode = await deliver(await supervise(parsed))
}
