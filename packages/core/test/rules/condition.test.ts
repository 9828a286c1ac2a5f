import { expect, test } from 'vitest'
import { holds, parseCondition, type Facts } from '../../src/rules/condition.js'

const names = { probes: ['docker', 'gpu'], profiles: ['smoke', 'full'] }
const facts: Facts = {
  runner: 'jest',
  env: { CI: 'true', ON: 'yes', ZERO: '0', NO: 'False', EMPTY: '', OS: 'mac os' },
  profile: 'smoke',
  project: 'web-dom',
  probes: new Map([
    ['docker', true],
    ['gpu', false],
  ]),
}
const [major = 0, minor = 0] = process.versions.node.split('.').map(Number)

test.each([
  [process.platform, process.platform === 'aix' ? 'linux' : 'aix'],
  [process.arch, process.arch === 'mips' ? 'x64' : 'mips'],
  ['jest', 'vitest'],
  ['ci', 'not ci'],
  ['docker', 'gpu'],
  [`node=${major}`, `node!=${major}`],
  [`node>=${major}`, `node>${major}`],
  [`node<=v${major}`, `node<${major}`],
  [`node<${major}.${minor + 1}`, `node>=${major}.${minor + 1}.0`],
  ['node>9', 'node>100'],
  ['env.ON', 'env.ZERO | env.NO | env.EMPTY | env.UNSET'],
  ['env.OS="mac os"', 'env.OS=mac'],
  ['env.UNSET!=x', 'env.ZERO!=0'],
  ['project=web-*', 'project=web'],
  ['profile=smoke', 'profile=full'],
])('%s holds, and %s does not', (yes, no) => {
  expect([yes, no].map((text) => holds(parseCondition(text, names), facts))).toEqual([true, false])
})

test.each([
  ['ci & dokcer', 'unknown condition "dokcer"', 'did you mean "docker"?'],
  ['macOS', 'unknown condition "macOS"', 'did you mean "darwin"?'],
  ['node', 'node needs a version', 'as in node>=22'],
  ['node=22.x', 'node needs a version', 'as in node>=22'],
  ['env.A>1', 'env.A cannot be compared with >', 'use ='],
  ['project', 'project needs a name', 'write project=name'],
  ['profile=smok', 'unknown profile "smok"', 'did you mean "smoke"?'],
  ['ci=true', 'ci takes no value', 'write ci or !ci'],
])('%s is refused', (text, message, fix) => {
  expect(() => parseCondition(text, names)).toThrow(expect.objectContaining({ message, fix }))
})
