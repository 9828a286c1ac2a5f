import { sorted, type Files, type Project } from '../harness/index.js'
import type { Fixture } from '../harness/project.js'

// A loop never ends, so it is caught on any machine. This leaves a file enough time to load.
export const HANG_AFTER = '3s'
/** It leaves the processor to other tests. */
export const LOOP =
  'for (const cell = new Int32Array(new SharedArrayBuffer(4)); ; ) Atomics.wait(cell, 0, 0, 2)'

export const watched = (files: Files): Files => ({
  ...files,
  '.testfilterrc': { hangAfter: HANG_AFTER },
})

/** The rules that `baseline` wrote. */
export function written(project: Project): string[] {
  const lines = project.read('known-issues.txt').split('\n')
  return sorted(lines.filter((line) => /^[!{]/.test(line)))
}

const log = (word: string) => `require('fs').appendFileSync(__dirname + '/set-ups', '${word} ')`

/** The file `set-ups` gains "up " for each global setup, and "down " for each teardown. */
export const withGlobalSetup = ({ jest, vitest, files }: Fixture): Fixture => ({
  jest: { ...jest, globalSetup: './up.cjs', globalTeardown: './down.cjs' },
  vitest: { ...vitest, globalSetup: './up.cjs' },
  files: {
    ...files,
    'up.cjs': `module.exports = () => { ${log('up')}; return require('./down.cjs') }`,
    'down.cjs': `module.exports = async () => { await require('timers/promises').setTimeout(50); ${log('down')} }`,
  },
})
