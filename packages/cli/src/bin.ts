#!/usr/bin/env node
import { deliver } from './commands/deliver.js'
import { EXIT, refusal } from './commands/invocation.js'
import { parseCommandLine } from './commands/program.js'
import { supervise } from './commands/supervisor.js'
import { allowClosedPipes } from './terminal/closed-pipes.js'

allowClosedPipes()
const parsed = parseCommandLine(process.argv.slice(2))
process.exitCode =
  typeof parsed === 'number'
    ? parsed
    : await deliver(await supervise(parsed).catch((error: unknown) => refusal(error, EXIT.error)))
