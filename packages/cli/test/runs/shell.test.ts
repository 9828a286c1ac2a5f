import { execSync } from 'node:child_process'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { commandLine, shellOf } from '../../src/terminal/shell.js'

test("this system's shell gives back each word", () => {
  const word = fc.string({ unit: fc.constantFrom(...'a -=>*#!$%&\'"\\`;é'.split('')) })
  const words = fc.sample(word, { seed: 1, numRuns: 100 })
  const print = 'JSON.stringify(process.argv.slice(1))'
  const line = commandLine(
    [process.execPath, '-p', print, '--', ...words],
    process.platform === 'win32' ? 'cmd' : 'posix',
  )
  expect(JSON.parse(execSync(line, { encoding: 'utf8' }))).toEqual(words)
})

test.each([
  ['cmd', `npx "a > ""it's"" 5"^%"" -- --a.b=1`],
  ['powershell', `npx 'a > "it''s" 5%' '--' '--a.b=1'`],
] as const)('a line for %s', (shell, line) => {
  expect(commandLine(['npx', 'a > "it\'s" 5%', '--', '--a.b=1'], shell)).toBe(line)
})

test('the shell of a Windows user', () => {
  const envs = [{ PSModulePath: 'a;b' }, { PSModulePath: 'u;a;b' }, { SHELL: '/usr/bin/bash' }]
  expect(envs.map((env) => shellOf(env, 'win32'))).toEqual(['cmd', 'powershell', 'posix'])
})
