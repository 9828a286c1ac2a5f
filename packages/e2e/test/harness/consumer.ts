import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { expect, onTestFinished } from 'vitest'
import { REPOSITORY, WORK } from './install.js'
import { start, type Env } from './process.js'

export type Runner = 'jest' | 'vitest'

export const MANIFEST = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'))

const INSTALL = {
  npm: ['npm', 'install', '--no-audit', '--no-fund'],
  pnpm: ['npx', '--yes', '--prefer-offline', MANIFEST.packageManager, 'add', '--prefer-offline'],
}

export type Manager = keyof typeof INSTALL

const VITEST = '{ plugins: [testFilter()], test: { globals: true } }'
const IMPORTING = `import { testFilter } from 'testfilter/vitest'\nexport default ${VITEST}`

/** The package has no `type`, so Vitest takes the TypeScript config for CommonJS. */
export const CONFIGS = {
  jest: {
    'jest.config.mjs': "export default { testSequencer: 'testfilter/jest', transform: {} }",
    'jest.config.cjs':
      "module.exports = { testSequencer: require.resolve('testfilter/jest'), transform: {} }",
  },
  vitest: {
    'vitest.config.mjs': IMPORTING,
    'vitest.config.cjs': `const { testFilter } = require('testfilter/vitest')\nmodule.exports = ${VITEST}`,
    'vitest.config.ts': IMPORTING,
  },
}

export const SUITE = {
  '.testfilterrc': '!a.test.js > dropped\n!b.test.js\n',
  'a.test.js': `for (const title of ['kept', 'dropped'])
    test(title, () => { process.stdout.write('<' + title + '>') })`,
  'b.test.js': "process.stdout.write('<loaded>')",
}

/** A user's project, which starts as an empty folder. */
export class Consumer {
  readonly root: string

  constructor(parent: string) {
    this.root = mkdtempSync(join(parent, 'consumer-'))
    this.write({ 'package.json': '{ "private": true }' })
  }

  write(files: Record<string, string>) {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(this.root, path)), { recursive: true })
      writeFileSync(join(this.root, path), text)
    }
  }

  /** One that is removed when the running test ends. */
  static forThisTest(parent = WORK) {
    const consumer = new Consumer(parent)
    if (!process.env.E2E_KEEP)
      onTestFinished(() => rmSync(consumer.root, { recursive: true, force: true }), 60_000)
    return consumer
  }

  /** Gives how the command ended, whether or not it succeeded. */
  attempt([command, ...args]: string[], env?: Env) {
    return start(command, args, { cwd: this.root, env }).exit
  }

  /** Gives what the command printed, once it has succeeded. */
  async run(command: string, ...args: string[]) {
    const { code, output } = await this.attempt([command, ...args])
    expect(code, output).toBe(0)
    return output
  }

  async install(manager: Manager, ...packages: string[]) {
    const [command, ...args] = INSTALL[manager]
    await this.run(command, ...args, ...packages)
  }

  /** Also where pnpm keeps what is not a direct dependency. */
  installedRunners() {
    return ['jest', 'vitest'].filter((name) =>
      ['node_modules', 'node_modules/.pnpm/node_modules'].some((folder) =>
        existsSync(join(this.root, folder, name)),
      ),
    )
  }

  /** Runs a suite with rules under each config, and expects that just one of its tests executes. */
  async expectFiltering(runner: Runner) {
    this.write({ ...SUITE, ...CONFIGS[runner] })
    const manifest = createRequire(join(this.root, 'a.js')).resolve(`${runner}/package.json`)
    const [bin, ...args] = runner === 'jest' ? ['bin/jest.js', '-i'] : ['vitest.mjs', 'run']
    for (const config of Object.keys(CONFIGS[runner])) {
      const output = await this.run('node', join(manifest, '..', bin), ...args, '--config', config)
      expect(output.match(/<\w+>/g), config).toEqual(['<kept>'])
    }
  }
}
