import { expect, test } from 'vitest'
import { withOurLine } from '../../src/commands/init/insertion.js'
import { adapterFor } from '../../src/runs/adapters.js'

/** What is between « and » is what must be added. */
const marked = (text: string) => [text.replace(/«[^»]*»/g, ''), text.replace(/[«»]/g, '')]
const IMPORT = "import { testFilter } from 'testfilter/vitest'"

test.each([
  ['jest.config.js', "module.exports = {« testSequencer: 'testfilter/jest',» verbose: true }"],
  ['jest.config.js', "module.exports = {«testSequencer: 'testfilter/jest'»}"],
  [
    'jest.config.js',
    "module.exports = { // é 😀«\r\n\ttestSequencer: 'testfilter/jest',»\r\n\t// why\r\n\ta: 1\r\n}",
  ],
  [
    'jest.config.ts',
    'import type { Config } from "jest"\nconst config: Config = {«\n  testSequencer: "testfilter/jest"»\n  // testSequencer: "testfilter/jest",\n}\nexport default config',
  ],
  [
    'jest.config.ts',
    "export default {« testSequencer: 'testfilter/jest',» a: 1 } satisfies Config",
  ],
  [
    'jest.config.js',
    "const config = {« testSequencer: 'testfilter/jest',» a: './jest.config' }\nmodule.exports = createJestConfig(config)",
  ],
  ['jest.config.json', '{«"testSequencer": "testfilter/jest"»}'],
  ['jest.config.json', '{«\n    "testSequencer": "testfilter/jest",»\n    "a": 1\n}\n'],
  [
    'package.json',
    '{\n  "devDependencies": { "jest": "30" },\n  "jest": {«\n    "testSequencer": "testfilter/jest",»\n    "rootDir": "src"\n  }\n}',
  ],
  [
    'vitest.config.ts',
    `import { defineConfig } from 'vitest/config'; // why«\n${IMPORT};»\n\nexport default defineConfig({«\n  plugins: [testFilter()],»\n  test: {},\n});`,
  ],
  [
    'vite.config.js',
    `import vue from 'vue'«\n${IMPORT}»\nexport default defineConfig(() => ({ ...a, plugins: [«testFilter(), »vue()] }))`,
  ],
  [
    'vitest.config.mjs',
    `«${IMPORT}\n»export default mergeConfig(base, defineConfig({ plugins: [«testFilter()»] }))`,
  ],
  [
    'vitest.config.cjs',
    "'use strict'«\nconst { testFilter } = require('testfilter/vitest')»\nmodule.exports = {«plugins: [testFilter()]»}",
  ],
  [
    'vitest.config.cjs',
    "«const { testFilter } = require('testfilter/vitest');\n»(() => {})()\nmodule.exports = {«plugins: [testFilter()]»}",
  ],
])('%s gains the line, and keeps every other byte: %#', (name, text) => {
  const runner = name.startsWith('vite') ? 'vitest' : 'jest'
  const [before, after] = marked(text)
  expect(withOurLine(adapterFor(runner), name, before)).toBe(after)
})

test.each([
  ['jest', "module.exports = { testSequencer: './mine.js' }", 'its own "testSequencer"'],
  ['jest', 'module.exports = async () => { return load() }', 'computes'],
  ['jest', 'var config = wrap(config)\nmodule.exports = config', 'computes'],
  ['vitest', 'export default { plugins }', 'its own "plugins"'],
] as const)('a config of %s is left alone: %j', (runner, text, why) => {
  expect(() => withOurLine(adapterFor(runner), 'config.js', text)).toThrow(why)
})
