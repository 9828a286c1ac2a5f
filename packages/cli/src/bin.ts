#!/usr/bin/env node
import { allowClosedPipes } from './closed-pipes.js'
import { deliver } from './deliver.js'
import { parseCommandLine } from './program.js'
import { supervise } from './supervisor.js'

allowClosedPipes()
const parsed = parseCommandLine(process.argv.slice(2))
process.exitCode = typeof parsed === 'number' ? parsed : await deliver(await supervise(parsed))
