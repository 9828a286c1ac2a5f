import { expect, test, vi } from 'vitest'
import { project } from '../../../core/test/support/project.js'
import { runnersSetUp } from '../../src/runs/detect-runner.js'
import { applyScript, scriptFor } from '../../src/runs/test-script.js'

type Scripts = Record<string, string>

const folderWith = (scripts: Scripts, more = {}) =>
  project({ 'package.json': JSON.stringify({ scripts }), ...more })

/** What is taken over, as one line; or why nothing is. */
function read(scripts: Scripts, runner: 'jest' | 'vitest' = 'jest', name?: string) {
  const { call, doubt } = scriptFor(runner, folderWith(scripts), name) ?? {}
  if (!call) return doubt
  const variables = Object.entries(call.variables).map((pair) => pair.join('='))
  return [...variables, ...call.nodeArgs, '|', ...call.args].join(' ')
}

test.each([
  ['tsc && cross-env TZ=UTC jest -c "a b.js" --watch && echo', 'TZ=UTC | -c a b.js'],
  [
    'node --experimental-vm-modules --inspect node_modules/jest/bin/jest.js',
    '--experimental-vm-modules |',
  ],
  ['cross-env-shell "TZ=UTC jest --watchman=false"', 'TZ=UTC | --watchman=false'],
  ['A=1 tsc; export B=2 && npx jest --ci 2>&1 | tee log', 'B=2 | --ci'],
  ['A="$GIVEN b" B=${UNSET:-c} pnpm exec jest $UNSET > log', 'A=a b B=c |'],
  ['jest --coverage src --reporters a b --bail 2 --coverageDirectory out --ci', '| src --ci'],
  ['eslint --env jest . && c8 jest --testMatch=**/a.js # why', '| --testMatch=**/a.js'],
  ['cd app && jest', 'it has "cd"'],
  ['dotenv -e .env -- jest', 'it has "dotenv"'],
  ['jest --shard=$(cat shard)', 'it has "$("'],
  ['jest test/*.js', 'it has "test/*.js"'],
  ['TESTFILTER=a#b jest', 'it does not name Jest'],
  ['jest -t a#b', 'it has "#"'],
  ['jest -c a.js && jest -c b.js', 'it runs Jest in more than one way'],
  ['react-scripts test', 'it does not name Jest'],
  ['npm test', 'it does not name Jest'],
  ['echo "Error: no test specified" && exit 1', undefined],
])('the script %j gives %j', (script, expected) => {
  vi.stubEnv('GIVEN', 'a').stubEnv('npm_lifecycle_event', undefined)
  expect(read({ test: script })).toBe(expected)
  vi.unstubAllEnvs()
})

test.each([
  ['A=1 npm run -s unit -- --ci', 'A=1 B=2 | -c u.js --ci'],
  ['yarn unit --ci', 'B=2 | -c u.js --ci'],
  ['node --run unit', 'B=2 | -c u.js'],
  ['run-s lint unit', 'B=2 | -c u.js'],
  ['npm run unit && npm run unit -- --coverage', 'B=2 | -c u.js'],
])('%j is followed into another script', (script, expected) => {
  expect(read({ test: script, unit: 'B=2 jest -c u.js', lint: 'eslint .' })).toBe(expected)
})

test('each runner gets only the script that runs it', () => {
  const both = { test: 'A=1 jest --ci && vitest run --mode dev --reporter dot' }
  expect([read(both), read(both, 'vitest')]).toEqual(['A=1 | --ci', '| --mode dev'])

  const scripts = { test: 'A=1 vitest --globals', old: 'jest -i', watch: 'jest -i --watch' }
  expect(read(scripts)).toBe('| -i')
  expect(read({ test: scripts.test })).toBeUndefined()
  expect(read({ ...scripts, e2e: 'jest e2e' })).toBe('several other scripts run Jest')
  expect(read({ ...scripts, 'test:jest': 'jest src' })).toBe('| src')
  expect(read({ ...scripts, e2e: 'jest e2e' }, 'jest', 'e2e')).toBe('| e2e')
  expect(() => read(scripts, 'jest', 'test')).toThrow('the script "test" does not run Jest')
  expect(() => read(scripts, 'jest', 'tset')).toThrow('package.json has no script "tset"')
})

test('a runner counts as set up by a config or a script', () => {
  const config = { 'vitest.config.ts': '' }
  expect(runnersSetUp(folderWith({}, config))).toEqual(['vitest'])
  expect(runnersSetUp(folderWith({ test: 'jest' }, config))).toEqual(['vitest', 'jest'])
})

test("a command says that it goes without the variables of another runner's script", () => {
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(folderWith({ test: 'TZ=UTC jest' }))
  const { note } = applyScript({ runner: 'vitest', runnerArgs: [], env: {} })
  cwd.mockRestore()
  expect(note).toContain('sets TZ for another runner')
})
