import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { delimiter, dirname, join, relative, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Site } from './global-setup.js'
import { start, type Env, type Exit, type Started } from './process.js'
import { setupSource, sourceOf, type Outline } from './source.js'
import { IS_WINDOWS } from './system.js'

/** An array is an outline of passing tests; any other object is written as JSON. */
export type Files = Record<string, string | Buffer | Outline | object>

export interface Fixture {
  files?: Files
  /** Keys for Jest's config. */
  jest?: object
  /** Keys for `test` in Vitest's config. */
  vitest?: object
  /** The plugin's options, for Vitest. `false` leaves testfilter out of either runner's config. */
  plugin?: object | false
}

export interface Options {
  env?: Env
  args?: string[]
  /** From the project's folder. */
  cwd?: string
}

export interface Logged {
  /** What was passed to `ran`, in order. */
  ran: string[]
  /** The test files that the runner began to load, in order. */
  loaded: string[]
}

export interface Outcome extends Exit, Logged {
  /** From the runner's JSON output: `path > titles` to `passed`, `failed`, `skipped` or `todo`. */
  statuses: Record<string, string>
  /** The runner's JSON output. */
  json: any
}

/** A small project in a folder of its own, with the runner and the packed package at hand. */
export class Project {
  readonly root: string
  /** The paths that every project of a `projects` config needs, for `ran` to work. */
  readonly setupFile: string
  private readonly log: string
  private readonly jsonFile: string
  private readonly children: Started[] = []

  constructor(
    readonly site: Site,
    fixture: Fixture,
    private readonly isolate = true,
    /** The same project under another runner. */
    twin?: Project,
  ) {
    // What the harness writes stays beside the project, where no watch sees it.
    const folder = twin ? dirname(twin.root) : mkdtempSync(join(site.folder, 'project-'))
    this.root = join(folder, 'root')
    this.log = join(folder, 'log')
    this.jsonFile = join(folder, 'results.json')
    this.setupFile = join(this.root, this.isJest ? 'log.cjs' : 'log.mjs')
    this.write({
      'package.json': { private: true },
      [relative(this.root, this.setupFile)]: setupSource(site.runner, this.log),
    })
    this.configure(fixture)
    this.write(fixture.files ?? {})
  }

  get isJest() {
    return this.site.runner === 'jest'
  }

  /** The value for this project's runner. */
  pick<T>(values: { jest: T; vitest: T }): T {
    return values[this.site.runner]
  }

  configure({ jest, vitest, plugin }: Fixture) {
    if (this.isJest) {
      const config = {
        ...(plugin !== false && { testSequencer: 'testfilter/jest' }),
        setupFilesAfterEnv: [this.setupFile],
        cacheDirectory: join(this.root, '../cache'),
        transform: {},
        watchman: false,
        maxWorkers: 1,
        ...jest,
      }
      return this.write({
        'jest.config.cjs': `module.exports = ${JSON.stringify(config, undefined, 2)}\n`,
      })
    }
    const test = {
      globals: true,
      setupFiles: [this.setupFile],
      pool: 'threads',
      maxWorkers: 1,
      ...(!this.isolate && { isolate: false }),
      ...vitest,
    }
    const plugins = plugin === false ? '' : `testFilter(${plugin ? JSON.stringify(plugin) : ''})`
    const imports = plugin === false ? '' : "import { testFilter } from 'testfilter/vitest'\n"
    this.write({
      'vitest.config.mjs': `${imports}export default { plugins: [${plugins}], test: ${JSON.stringify(test, undefined, 2)} }\n`,
    })
  }

  write(files: Files) {
    for (const [path, content] of Object.entries(files)) {
      const file = join(this.root, path)
      mkdirSync(dirname(file), { recursive: true })
      const isText = typeof content === 'string' || Buffer.isBuffer(content)
      writeFileSync(
        file,
        isText
          ? content
          : Array.isArray(content)
            ? sourceOf(path, content)
            : JSON.stringify(content, undefined, 2),
      )
    }
  }

  /** From the project's folder, with slashes on every system. */
  pathOf(file: string): string {
    return relative(this.root, file).replaceAll(sep, '/')
  }

  read(path: string): string {
    return readFileSync(join(this.root, path), 'utf8')
  }

  exists(path: string): boolean {
    return existsSync(join(this.root, path))
  }

  /** Runs the runner once, with its default and JSON reporters. */
  async run({ args = [], ...options }: Options = {}): Promise<Outcome> {
    const json = this.pick({
      jest: ['--json', `--outputFile=${this.jsonFile}`],
      vitest: [
        'run',
        '--reporter=default',
        '--reporter=json',
        `--outputFile.json=${this.jsonFile}`,
      ],
    })
    return this.finish(this.startRunner({ ...options, args: [...json, ...args] }))
  }

  /** Runs with `TESTFILTER` set. */
  select(selection: string, options: Options = {}): Promise<Outcome> {
    return this.run({ ...options, env: { TESTFILTER: selection, ...options.env } })
  }

  /** Runs the `testfilter` command. */
  cli(args: string[], options: Options = {}): Promise<Outcome> {
    return this.finish(this.startCli(args, options))
  }

  /** Runs Node with these arguments. */
  node(args: string[], options: Options = {}): Promise<Outcome> {
    return this.finish(this.startNode(args, options))
  }

  /** Starts the runner's own command with just these arguments. */
  startRunner({ args = [], ...options }: Options): Started {
    const bin = this.pick({ jest: 'jest/bin/jest.js', vitest: 'vitest/vitest.mjs' })
    return this.startNode([join(this.site.nodeModules, bin), ...args], options)
  }

  startCli(args: string[], options: Options = {}): Started {
    return this.startNode([this.bin, ...args], options)
  }

  /** Starts the command as in a terminal, where `pressCtrlC` interrupts it. */
  startInterruptible(args: string[]): Started & { pressCtrlC(): void } {
    if (!IS_WINDOWS) {
      const started = this.startCli(args)
      return { ...started, pressCtrlC: () => void started.child.kill('SIGINT') }
    }
    const E2E_CTRL_C = join(mkdtempSync(join(this.root, '../keys-')), 'ctrl-c')
    const NODE_OPTIONS = `--require ${JSON.stringify(join(import.meta.dirname, 'ctrl-c.cjs'))}`
    const started = this.startCli(args, { env: { E2E_CTRL_C, NODE_OPTIONS } })
    return { ...started, pressCtrlC: () => writeFileSync(E2E_CTRL_C, '') }
  }

  /** Pastes a line into `sh`, or into cmd on Windows. There, `npx testfilter` is the packed command. */
  paste(line: string): Promise<Outcome> {
    const folder = join(this.root, '../bin')
    this.write({
      '../bin/npx.cjs': `process.argv.splice(2, 1)\nimport(${JSON.stringify(pathToFileURL(this.bin))})\n`,
      '../bin/npx.cmd': '@node "%~dp0npx.cjs" %*\r\n',
      '../bin/npx': '#!/bin/sh\nexec node "$0.cjs" "$@"\n',
    })
    chmodSync(join(folder, 'npx'), 0o755)
    const PATH = [folder, dirname(this.site.execPath), process.env.PATH].join(delimiter)
    return this.finish(start(line, [], { cwd: this.root, env: { PATH }, shell: true }))
  }

  private get bin(): string {
    const folder = join(this.site.folder, 'node_modules/testfilter')
    return join(
      folder,
      JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).bin.testfilter,
    )
  }

  startNode(args: string[], { env, cwd = '.' }: Options = {}): Started {
    rmSync(this.jsonFile, { force: true })
    // Reading certificates can be a tenth of a short run, and these runs fetch nothing.
    const own = { NODE_EXTRA_CA_CERTS: undefined, ...env }
    const started = start(this.site.execPath, args, { cwd: join(this.root, cwd), env: own })
    this.children.push(started)
    return started
  }

  async finish({ exit }: Started): Promise<Outcome> {
    const ended = await exit
    // The tests that we make for errors must pass for the runner's own with every reporter.
    if (ended.output.includes('Unhandled Reporter Error')) throw new Error(ended.output)
    const json = existsSync(this.jsonFile)
      ? JSON.parse(readFileSync(this.jsonFile, 'utf8'))
      : undefined
    const statuses = (json?.testResults ?? []).flatMap((file) =>
      file.assertionResults.map(({ ancestorTitles, title, status }) => [
        [this.pathOf(file.name), ...ancestorTitles, title].join(' > '),
        status === 'pending' ? 'skipped' : status,
      ]),
    )
    return { ...ended, ...this.takeLog(), json, statuses: Object.fromEntries(statuses) }
  }

  /** What has been logged since the last call. */
  takeLog(): Logged {
    const lines = existsSync(this.log) ? readFileSync(this.log, 'utf8').trim().split('\n') : []
    rmSync(this.log, { force: true })
    const entries = lines.map((line) => JSON.parse(line))
    return {
      ran: entries.flatMap(({ ran }) => ran ?? []),
      loaded: entries.flatMap(({ loaded }) => (loaded ? this.pathOf(loaded) : [])),
    }
  }

  /** Ends what is still running, and gives all that was printed. */
  async close(): Promise<string> {
    for (const { child } of this.children) child.kill('SIGKILL')
    return (await Promise.all(this.children.map(({ exit }) => exit)))
      .map(({ output }) => output)
      .join('\n--------\n')
  }
}
