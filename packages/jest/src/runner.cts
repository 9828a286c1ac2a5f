// The `runner` of each project. Jest may put this file through the user's transform, and cannot
// always load ESM here, so it is CommonJS and holds nothing but the way back to the `JestRun`.

type Listener = (payload: unknown[]) => unknown
type Test = { context: Record<symbol, { runTests(call: object): Promise<void> }> }

export = class Runner {
  readonly supportsEventEmitters: boolean = true
  private readonly listeners = new Map<string, Listener>()

  constructor(
    private readonly globalConfig: unknown,
    private readonly context: unknown,
  ) {}

  on(event: string, listener: Listener): () => void {
    this.listeners.set(event, listener)
    return (): void => void this.listeners.delete(event)
  }

  runTests(tests: Test[], watcher: unknown, options: unknown): Promise<void> | undefined {
    const { globalConfig, context, listeners } = this
    const emit = (event: string, payload: unknown[]): unknown => listeners.get(event)?.(payload)
    const run = tests[0]?.context[Symbol.for('testfilter.run')]
    return run?.runTests({ tests, watcher, options, globalConfig, context, emit })
  }
}
