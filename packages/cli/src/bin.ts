#!/usr/bin/env node
import { deliver } from './deliver.js'
import { parseCommandLine } from './program.js'
import { supervise } from './supervisor.js'

// A reader that has seen enough, as `head` does, is no error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error
  })
}

const parsed = parseCommandLine(process.argv.slice(2))
process.exitCode = typeof parsed === 'number' ? parsed : await deliver(await supervise(parsed))
