// What an adapter tells the scan about how its runner loads modules.

/** How a module is asked for, which decides the export conditions that apply. */
export type ImportKind = 'import' | 'require'

/** How a runner loads modules for the test files that share one test environment. */
export interface ScanEnvironment {
  /** Absolute paths of the modules that run before each test file, a custom environment included. */
  readonly setupFiles: readonly string[]
  /** Whether modules in one folder, with one extension, always resolve an import alike. */
  readonly resolvesByFolder: boolean
  /** Every absolute file that the runner may run for an import, or `undefined` if that is unknown. */
  resolve(
    specifier: string,
    importer: string,
    kind: ImportKind,
  ): Promise<readonly string[] | undefined>
  /** Manual mocks that the runner may load in place of an import; `isMocked` if a call asks for one. */
  mocksOf(specifier: string, isMocked: boolean): readonly string[]
}

/** What the scan needs to know about one project of a runner. */
export interface ScanHost {
  /** The folder in whose `node_modules` the cache is kept; `undefined` for no cache. */
  readonly cacheRoot: string | undefined
  /**
   * The environment of a test file, or else why its source cannot be trusted. Files that get the
   * same object share the work of following imports.
   */
  environmentOf(source: string): Promise<ScanEnvironment | string>
}
