#!/usr/bin/env node
import { writeAndPrint } from './commands/write-and-print.js'
import { EXIT, errorResult } from './commands/invocation.js'
import { parseCommandLine } from './commands/program.js'
import { supervise } from './commands/supervisor.js'
import { allowClosedPipes } from './terminal/closed-pipes.js'

allowClosedPipes()
const parsed = parseCommandLine(process.argv.slice(2))
process.exitCode =
  typeof parsed === 'number'
    ? parsed
    : await writeAndPrint(
        await supervise(parsed).catch((error: unknown) => errorResult(error, EXIT.error)),
      )
