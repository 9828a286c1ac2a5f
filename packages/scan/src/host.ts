// What an adapter tells the scan about how its runner loads modules.

/** How a module is asked for, which decides the export conditions that apply. */
export type ImportKind = 'import' | 'require'

/**
 * Every absolute file that the runner may run for an import. It is `missing` if the runner finds
 * nothing, and `virtual` if a plugin gives the module's code.
 */
export type Resolution = readonly string[] | 'missing' | 'virtual'

export interface Resolver {
  /** All that steers it and the manual mocks. While this stays the same, packages are remembered. */
  readonly settings: { readonly text: string; readonly files: readonly string[] }
  /**
   * What of the importer the result can depend on: the `file`, only its `folder` and extension, or
   * only the `package` that it is in. With `path`, the specifier is a relative path that no
   * alias, plugin or unusual extension has a say in, so the scan can find its files itself.
   */
  dependsOn(specifier: string): 'file' | 'folder' | 'package' | 'path'
  resolve(specifier: string, importer: string, kind: ImportKind): Resolution | Promise<Resolution>
}

export interface Mocking {
  /** The kind of mock that the runner hoists: `jest.mock` is a `require`, `vi.mock` an `import`. */
  readonly hoists: ImportKind
  /** The kinds of import that such a mock replaces. */
  readonly replaces: readonly ImportKind[]
  /** Every module is mocked, with no call. */
  readonly isAutomatic?: boolean
  /** The folder whose `__mocks__` holds the manual mocks that a call can ask for by a bare name. */
  readonly root?: string
  /** The manual mock that is loaded for a name with no call. */
  byName?(name: string): string | undefined
}

/** How a runner loads modules for the test files that share one test environment. */
export interface ScanEnvironment {
  /** The folder that a glob with a leading slash starts from. */
  readonly root: string
  /** Absolute paths of the modules of a custom environment. */
  readonly modules: readonly string[]
  /** Absolute paths of the other modules that run before each test file. */
  readonly setupFiles: readonly string[]
  readonly mocking: Mocking
  /** `conditions` are the lists of export conditions that the custom environment spells. */
  resolverFor(conditions: readonly (readonly string[])[]): Resolver
  /** Whether a transform may make an import in this file name another module. */
  mayRewriteImports(file: string): boolean
}

/** What the scan needs to know about one project of a runner. */
export interface ScanHost {
  /** In whose `node_modules` the cache is kept, and what tells it from other projects' caches. */
  readonly cache: { readonly root: string; readonly key: string } | undefined
  /**
   * The environment of a test file, or else why its source cannot be trusted. Files that get the
   * same object share the work of following imports.
   */
  environmentOf(source: string, file: string): Promise<ScanEnvironment | string>
}
