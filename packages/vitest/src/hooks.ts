// Our hooks on the Vitest object, in the main process.
import type { TestModule, TestProject, TestRunResult, TestSpecification, Vitest } from 'vitest/node'
import { checkVersion, withPlainGit, type FileVerdict, type Options } from '#core'
import { VitestRun } from './adapter-run.js'
import { allowOurFiles } from './browser.js'
import type { Question, TurnRequest } from './channel.js'
import { internalsOf, taskOf, wrap, type Internals } from './internals.js'
import { keepFailuresOfSkipped, lastFailedOf, rerunLoadErrorsWhole } from './last-failed.js'
import { overhearLateErrors } from './late-errors.js'
import { launchOf, optionsOf } from './plugin-api.js'
import { prepareProject } from './projects.js'
import { END_EVENTS, reportFailedEnd, runErrorOf } from './reporters.js'
import { extendSequencer, patchSequencer, type Steps } from './sequencer.js'
import { VERSIONS } from './version.js'
import { ConfigWatcher } from './watch.js'

type Specs = TestSpecification[]

/** On the Vitest object, so that two copies of this package, of any release, do not both filter. */
const HOOKS = Symbol.for('testfilter.wiring')

/** Hooks into a Vitest once for each config that it loads. Gives the hooks only to the first caller. */
export function attach(vitest: Vitest): Hooks | undefined {
  checkVersion(VERSIONS, vitest.version)
  if ((vitest.config as { mode?: string }).mode === 'benchmark') return undefined
  const holder = vitest as { [HOOKS]?: Hooks }
  if (holder[HOOKS]?.config === vitest.config) return undefined
  holder[HOOKS]?.remove()
  holder[HOOKS] = new Hooks(vitest, optionsOf(vitest))
  launchOf(vitest)?.onAttach?.(vitest)
  return holder[HOOKS]
}

/** Gives each run of one Vitest its `VitestRun`: the first, each rerun of a watch, and each listing. */
export class Hooks {
  readonly config: Vitest['config']
  private readonly watcher: ConfigWatcher
  private current: VitestRun | undefined
  /** The run of a `start` or `collect` that has not yet handed its files on. */
  private starting: VitestRun | undefined
  /** The files that a host last asked for, and those of them that it got. */
  private listed: { readonly offered: Specs; readonly kept: Set<TestSpecification> } | undefined
  private queue: Promise<unknown> = Promise.resolve()
  private hasOrdered = false
  private readonly steps: Steps = {
    shard: (specs, own) => this.current?.shard(specs, own) ?? own(specs),
    order: (specs) => (this.hasOrdered ? specs : (this.current?.order(specs) ?? specs)),
  }

  constructor(
    private readonly vitest: Vitest,
    private readonly options: readonly Options[],
  ) {
    this.config = vitest.config
    this.watcher = new ConfigWatcher(vitest)
    for (const project of vitest.projects) prepareProject(project)
    const internals = internalsOf(vitest)

    wrap(vitest, 'start', (start) => (filters) => this.asStart(false, () => start(filters)))
    // A static parse, the default of `vitest list` from 5 on, would see neither verdicts nor errors.
    wrap(
      vitest,
      'collect',
      (collect) => (filters, how) =>
        this.asStart(true, () => collect(filters, { ...how, staticParse: false })),
    )
    // Before `--changed` transforms the files to find their imports, and before sharding.
    wrap(
      internals.specifications,
      'filterTestsBySource',
      (filter) => (specs) => this.choose(specs, filter),
    )
    // Before `preParse` looks for the names.
    wrap(
      internals.specifications,
      'getRelevantTestSpecifications',
      (find) => (filters) => find(filters).then(rerunLoadErrorsWhole),
    )
    wrap(
      internals,
      'runFiles',
      (runFiles) => (specs, all) => this.asRun(false, specs, (kept) => runFiles(kept, all)),
    )
    wrap(vitest, 'collectTests', (collectTests) => (specs) => this.asRun(true, specs, collectTests))
    wrap(
      internals,
      'report',
      (report) =>
        (event, ...parameters) =>
          this.overhear(report, event, parameters),
    )
    overhearLateErrors(vitest, (message) => this.current?.run?.addLateError(message))
    wrap(vitest, 'close', (close) => () => this.current?.run?.tearDown(close) ?? close())
    wrap(
      vitest.logger,
      'printNoTestFound',
      (print) => (filters) => void (this.current?.hasDropped || print(filters)),
    )
    wrap(
      vitest.snapshot,
      'resolvePath',
      (resolvePath) => (path, context) =>
        typeof path === 'string' ? resolvePath(path, context) : (this.answer(path) as never),
    )
    wrap(vitest.state, 'catchError', (catchError) => (error, type) => {
      if (!this.current?.droppedTypeTests.hold(error)) catchError(error, type)
    })
    if (!internals.pool) extendSequencer(vitest, this.steps)
  }

  /** For a run that had chosen its files before we were called. They are dropped at the pool. */
  joinCurrentRun(): void {
    patchSequencer(this.vitest, this.steps)
    const { pool } = internalsOf(this.vitest)
    let hasJoined = false
    for (const method of ['runTests', 'collectTests'] as const) {
      wrap(pool, method, (execute) => async (specs, invalidates): Promise<void> => {
        if (hasJoined) return execute(specs, invalidates)
        hasJoined = true
        const run = this.use(this.open(method === 'collectTests'))
        const kept = await this.admit(run, rerunLoadErrorsWhole(specs))
        run.keepOnly(kept)
        run.hasFiles = kept.length > 0
        if (!run.hasFiles) return
        // From 5 on, Vitest has sorted them by now.
        this.hasOrdered = Number.parseInt(this.vitest.version, 10) >= 5
        await execute(this.hasOrdered ? run.order(kept) : kept, invalidates)
        this.hasOrdered = false
      })
    }
  }

  /** Takes our wrappers off the objects that outlive a restart. The methods are their prototypes'. */
  remove(): void {
    const { vitest } = this
    for (const key of ['start', 'collect', 'runFiles', 'collectTests', 'report', 'close'])
      Reflect.deleteProperty(vitest, key)
    for (const key of ['filterTestsBySource', 'getRelevantTestSpecifications'])
      Reflect.deleteProperty(internalsOf(vitest).specifications, key)
    for (const key of ['printNoTestFound', 'error']) Reflect.deleteProperty(vitest.logger, key)
  }

  private open(onlyLists: boolean): VitestRun {
    const { vitest, options, watcher } = this
    return new VitestRun(vitest, { options, configFiles: watcher.files, onlyLists })
  }

  private use(run: VitestRun): VitestRun {
    if (this.current !== run) this.current?.close()
    return (this.current = run)
  }

  private async admit(run: VitestRun, specs: Specs): Promise<Specs> {
    const kept = await run.admit(specs)
    this.watcher.follow()
    return kept
  }

  private async asStart<T>(onlyLists: boolean, start: () => Promise<T>): Promise<T> {
    this.current?.close()
    const run = (this.starting = this.open(onlyLists))
    try {
      return await start()
    } finally {
      if (this.starting === run) this.starting = undefined
      run.close()
    }
  }

  private async choose(
    specs: Specs,
    filterBySource: (specs: Specs) => Promise<Specs>,
  ): Promise<Specs> {
    // Without a start, someone only asks which files there are: a host, or `vitest list --filesOnly`.
    const { starting } = this
    const run = starting ? this.use(starting) : this.open(true)
    const offered = lastFailedOf(this.vitest, specs)
    const dropped = new Set(offered)
    for (const spec of await this.admit(run, offered)) dropped.delete(spec)
    const admitted = specs.filter((spec) => !dropped.has(spec))
    const kept = run.withChangedRules(await withPlainGit(() => filterBySource(admitted)), admitted)
    if (starting) return kept
    run.close()
    this.listed = { offered, kept: new Set(kept) }
    return kept
  }

  /** Runs take turns, since Vitest may ask for the next one while the last is being cancelled. */
  private asRun(
    onlyLists: boolean,
    specs: Specs,
    execute: (kept: Specs) => Promise<TestRunResult>,
  ): Promise<TestRunResult> {
    const { listed, starting, current } = this
    const started = starting === current ? starting : undefined
    this.starting = this.listed = undefined
    const isListed =
      listed?.kept.size === specs.length && specs.every((spec) => listed.kept.has(spec))
    const turn = async (): Promise<TestRunResult> => {
      if (!started) this.current?.close()
      const run = this.use(started ?? this.open(onlyLists))
      try {
        // A host's "run all" has only the files that we left it. The others count too.
        if (isListed) await this.admit(run, listed.offered)
        const kept = await this.admit(run, rerunLoadErrorsWhole(specs))
        run.keepOnly(kept)
        run.hasFiles = kept.length > 0
        this.forget(specs, kept)
        const result = await execute(kept)
        if (run.failure === undefined) return result
        return { ...result, unhandledErrors: [...result.unhandledErrors, runErrorOf(run.failure)] }
      } finally {
        run.close()
      }
    }
    const result = this.queue.then(turn, turn)
    this.queue = result
    return result
  }

  /** In a watch, the last result of a file that is now left out would still count as a failure. */
  private forget(specs: Specs, kept: Specs): void {
    const running = new Set(kept.map(({ moduleId }) => moduleId))
    for (const { moduleId } of specs) {
      if (!running.has(moduleId)) this.vitest.state.filesMap.delete(moduleId)
    }
  }

  /** A reporter of ours could not add an error to those that the others get. */
  private async overhear(
    report: Internals['report'],
    event: string,
    parameters: unknown[],
  ): Promise<void> {
    const run = this.current
    const [subject] = parameters
    if (event === 'onBrowserInit') allowOurFiles(subject as TestProject)
    if (event === 'onTestModuleQueued') run?.turns?.notice(subject as TestModule)
    if (event === 'onTestModuleEnd') {
      run?.turns?.end(subject as TestModule)
      run?.outcomes?.end(subject as TestModule)
      keepFailuresOfSkipped(taskOf(subject as TestModule))
    }
    if (event === 'onTestRunEnd')
      run?.conclude(...(parameters as Parameters<VitestRun['conclude']>))
    await (
      END_EVENTS.has(event) && run?.failure !== undefined
        ? reportFailedEnd(internalsOf(this.vitest).reporters, event, parameters, run.failure)
        : report(event, ...parameters)
    ).finally(() => event === 'onTestRunEnd' && run?.finish())
  }

  /** The call that carries the question awaits its answer. */
  private async answer(question: Question | TurnRequest): Promise<FileVerdict | boolean> {
    if ('pid' in question) return this.current?.turns?.answer(question) ?? true
    return (
      (await this.current?.decide(question)) ?? {
        failure: 'testfilter: this file reached Vitest by a way that is not filtered',
      }
    )
  }
}
