import type { TestSpecification, Vitest } from 'vitest/node'
import type { FileVerdict, Options } from '#core'
import { withServerErrors } from './browser.js'
import { QUESTION, type Question } from './channel.js'
import { internalsOf, wrap } from './internals.js'
import { idOf, prepareProject } from './projects.js'
import { OutcomeReporter } from './reporter.js'
import { extendSequencer, patchSequencer } from './sequencer.js'
import { Session } from './session.js'
import { ConfigWatcher } from './watch.js'

type Specs = TestSpecification[]

/** On the Vitest object, so that two copies of this package do not both filter. */
const WIRING = Symbol.for('testfilter.wiring')

/** Wires a Vitest once for each config that it loads. Gives the wiring only to the first caller. */
export function wire(vitest: Vitest, options: readonly Options[]): Wiring | undefined {
  if ((vitest.config as { mode?: string }).mode === 'benchmark') return undefined
  const holder = vitest as { [WIRING]?: Wiring }
  const isNew = holder[WIRING]?.config !== vitest.config
  if (!isNew) return undefined
  holder[WIRING]?.remove()
  holder[WIRING] = new Wiring(vitest, options)
  return holder[WIRING]
}

/** Gives each run of one Vitest its `Session`: the first, each rerun of a watch, and each listing. */
export class Wiring {
  readonly config: Vitest['config']
  private readonly watcher: ConfigWatcher
  private readonly reporter = new OutcomeReporter(
    () => this.current?.run,
    () => this.current?.finish(),
  )
  private current: Session | undefined
  /** The session of a `start` or `collect` that has not yet handed its files on. */
  private starting: Session | undefined
  private queue: Promise<unknown> = Promise.resolve()
  private hasOrdered = false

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
    wrap(
      internals,
      'runFiles',
      (runFiles) => (specs, all) => this.asRun(false, specs, (kept) => runFiles(kept, all)),
    )
    wrap(vitest, 'collectTests', (collectTests) => (specs) => this.asRun(true, specs, collectTests))
    wrap(
      vitest.logger,
      'printNoTestFound',
      (print) => (filters) => void (this.current?.hasDropped || print(filters)),
    )
    wrap(
      vitest.snapshot,
      'resolvePath',
      (resolvePath) => (path, context) =>
        path.startsWith(QUESTION)
          ? (this.answer(path.slice(QUESTION.length)) as never)
          : resolvePath(path, context),
    )
    if (!internals.pool) extendSequencer(vitest, (specs) => this.order(specs))
  }

  /** For a run that had chosen its files before we were called. They are dropped at the pool. */
  joinCurrentRun(): void {
    patchSequencer(this.vitest, (specs) => (this.hasOrdered ? specs : this.order(specs)))
    const { pool } = internalsOf(this.vitest)
    let hasJoined = false
    for (const method of ['runTests', 'collectTests'] as const) {
      wrap(pool, method, (execute) => async (specs, invalidates): Promise<void> => {
        if (hasJoined) return execute(specs, invalidates)
        hasJoined = true
        const session = this.open(method === 'collectTests')
        this.use(session)
        const kept = await this.admit(session, specs)
        if (kept.length === 0) return session.finishEmpty()
        // From 5 on, Vitest has sorted them by now.
        this.hasOrdered = Number.parseInt(this.vitest.version, 10) >= 5
        await execute(this.hasOrdered ? session.order(kept) : kept, invalidates)
        this.hasOrdered = false
      })
    }
  }

  /** Takes our wrappers off the objects that outlive a restart. The methods are their prototypes'. */
  remove(): void {
    const { vitest } = this
    for (const key of ['start', 'collect', 'runFiles', 'collectTests'])
      Reflect.deleteProperty(vitest, key)
    Reflect.deleteProperty(internalsOf(vitest).specifications, 'filterTestsBySource')
    Reflect.deleteProperty(vitest.logger, 'printNoTestFound')
  }

  private open(onlyLists: boolean): Session {
    return new Session(this.vitest, {
      options: this.options,
      configFiles: this.watcher.files,
      onlyLists,
    })
  }

  private use(session: Session): void {
    if (this.current !== session) this.current?.close()
    this.current = session
    const { reporters } = internalsOf(this.vitest)
    if (!reporters.includes(this.reporter)) reporters.push(this.reporter)
  }

  private async admit(session: Session, specs: Specs): Promise<Specs> {
    const kept = await session.admit(specs)
    this.watcher.follow()
    return kept
  }

  private async asStart<T>(onlyLists: boolean, start: () => Promise<T>): Promise<T> {
    this.current?.close()
    const session = (this.starting = this.open(onlyLists))
    try {
      return await start()
    } finally {
      if (this.starting === session) this.starting = undefined
      session.close()
    }
  }

  private async choose(
    specs: Specs,
    filterBySource: (specs: Specs) => Promise<Specs>,
  ): Promise<Specs> {
    // Without a start, someone only asks which files there are, as `vitest list --filesOnly` does.
    const session = this.starting ?? this.open(true)
    if (session === this.starting) this.use(session)
    const kept = await filterBySource(await this.admit(session, specs))
    if (session !== this.starting) session.close()
    else if (kept.length === 0) session.finishEmpty()
    return kept
  }

  /** Runs take turns, since Vitest may ask for the next one while the last is being cancelled. */
  private asRun<T>(
    onlyLists: boolean,
    specs: Specs,
    execute: (kept: Specs) => Promise<T>,
  ): Promise<T> {
    const started = this.starting?.run ? this.starting : undefined
    this.starting = undefined
    const turn = async (): Promise<T> => {
      if (!started) this.current?.close()
      const session = started ?? this.open(onlyLists)
      this.use(session)
      try {
        const kept = await this.admit(session, specs)
        this.forget(specs, kept)
        if (kept.length === 0) session.finishEmpty()
        return await execute(kept)
      } finally {
        session.close()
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

  private order(specs: Specs): Specs {
    return this.current?.order(specs) ?? specs
  }

  /** The call that carries the question awaits its answer. */
  private async answer(question: string): Promise<string> {
    const { project, file, collected } = JSON.parse(question) as Question
    const owner = this.vitest.projects.find(({ name }) => name === project)
    const tree = await withServerErrors(owner, file, collected)
    const verdict: FileVerdict = this.current?.run?.decide(idOf(project, file), tree) ?? {
      failure: 'testfilter: this file reached Vitest by a way that is not filtered',
    }
    return JSON.stringify(verdict)
  }
}
