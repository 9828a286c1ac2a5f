import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const TESTS = 10

/**
 * Writes a web service with a folder for each feature: three modules and a test file. They use
 * Express, axios, lodash and winston, which must be installed in a folder above.
 *
 * @param {string} folder
 * @param {'jest' | 'vitest'} runner
 * @param {number} features
 * @returns {void}
 */
export function writeApplication(folder, runner, features) {
  const isJest = runner === 'jest'
  const take = (/** @type {string} */ names, /** @type {string} */ from) =>
    isJest ? `const ${names} = require('${from}')\n` : `import ${names} from '${from}'\n`
  const give = (/** @type {string} */ name, /** @type {string} */ value) =>
    `${isJest ? 'exports.' : 'export const '}${name} = ${value}\n`

  const featureFiles = (/** @type {number} */ n) => {
    const tests = Array.from(
      { length: TESTS },
      (_, each) =>
        `  test('prices order ${n}-${each}', () => {\n` +
        `    expect(total([{ price: ${each} }, { price: 1 }])).toBe(${each + 1})\n  })\n`,
    )
    const files = {
      'model.js':
        take('lodash', 'lodash') + give('total', "(items) => lodash.sumBy(items, 'price')"),
      'service.js':
        take('{ client }', '../../shared/client') +
        take('{ log }', '../../shared/log') +
        take('{ total }', `../feature-${n >> 1}/model`) +
        give('quote', `async () => log.info(total((await client.get('/orders/${n}')).data))`),
      'router.js':
        take('express', 'express') +
        take('{ quote }', './service') +
        give('router', "express.Router().get('/', async (_, reply) => reply.json(await quote()))"),
      'feature.test.js':
        (isJest ? '' : take('{ describe, expect, test }', 'vitest')) +
        take('{ total }', './model') +
        take('{ router }', './router') +
        `\ndescribe('Feature ${n}', () => {\n${tests.join('')}` +
        "  test('has a route', () => expect(router.stack).toHaveLength(1))\n})\n",
    }
    return Object.entries(files).map(([name, text]) => [`src/features/feature-${n}/${name}`, text])
  }

  const configs = isJest
    ? {
        'bare.config.cjs': 'module.exports = { watchman: false }\n',
        'jest.config.cjs':
          "module.exports = { watchman: false, testSequencer: 'testfilter/jest' }\n",
      }
    : {
        'bare.config.js': 'export default {}\n',
        'vitest.config.js':
          "import { testFilter } from 'testfilter/vitest'\nexport default { plugins: [testFilter()] }\n",
      }
  const files = {
    ...configs,
    'package.json': JSON.stringify({ type: isJest ? 'commonjs' : 'module' }),
    'src/shared/client.js': take('axios', 'axios') + give('client', 'axios.create()'),
    'src/shared/log.js':
      take('winston', 'winston') + give('log', 'winston.createLogger({ silent: true })'),
    ...Object.fromEntries(Array.from({ length: features }, (_, n) => featureFiles(n)).flat()),
  }
  rmSync(folder, { recursive: true, force: true })
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
}
