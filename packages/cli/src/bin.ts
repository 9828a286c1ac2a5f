#!/usr/bin/env node
import { writeAndPrint } from './commands/write-and-print.js'
import { EXIT, errorResult } from './commands/invocation.js'
import { parseCommandLine } from './commands/program.js'
import { guardReport } from './commands/run/guard-report.js'
import { supervise } from './commands/supervisor.js'
import { allowClosedPipes } from './terminal/closed-pipes.js'

const args = process.argv.slice(2)

async function perform(): Promise<number> {
  const parsed = parseCommandLine(args)
  if (typeof parsed === 'number') return parsed
  return writeAndPrint(
    await supervise(parsed).catch((error: unknown) => errorResult(error, EXIT.error)),
  )
}

allowClosedPipes()
process.exitCode = await (args[0] === 'run' ? guardReport(args, perform) : perform())
