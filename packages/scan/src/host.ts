// What an adapter tells the scan about how its runner loads modules.

/** How a module is imported, which decides the export conditions that apply. */
export type ImportKind = 'import' | 'require'

/**
 * Every absolute file that the runner may run for an import. It is `missing` if the runner finds
 * nothing, and `virtual` if a plugin gives the module's code.
 */
export type Resolution = readonly string[] | 'missing' | 'virtual'

/** Resolves imports as the runner does. */
export interface Resolver {
  /** All that affects resolving and manual mocks. A change makes cached packages stale. */
  readonly settings: { readonly text: string; readonly files: readonly string[] }
  /**
   * Which importers get the same result for a specifier: only one `file`, those in one `folder`
   * with one extension, or those in one `package`. `path` means a relative path that no alias,
   * plugin or unusual extension affects, so the scan can find its files itself.
   */
  dependsOn(specifier: string): 'file' | 'folder' | 'package' | 'path'
  resolve(specifier: string, importer: string, kind: ImportKind): Resolution | Promise<Resolution>
}

/** How the runner mocks modules. */
export interface Mocking {
  /** The kind of mock that the runner hoists: `jest.mock` is a `require`, `vi.mock` an `import`. */
  readonly hoistedKind: ImportKind
  /** The kinds of import that such a mock replaces. */
  readonly replacedKinds: readonly ImportKind[]
  /** Every module is mocked, as by Jest's `automock`. */
  readonly isAutomatic?: boolean
  /** The folder whose `__mocks__` holds the manual mocks of packages, for `vi.mock('name')`. */
  readonly root?: string
  /** The manual mock that replaces a package even with no `jest.mock` call. */
  manualMockFor?(name: string): string | undefined
}

/** How a runner loads modules for the test files that share one test environment. */
export interface ScanEnvironment {
  /** The folder that a glob with a leading slash starts from. */
  readonly root: string
  /** Absolute paths of the modules of a custom environment. */
  readonly environmentFiles: readonly string[]
  /** Absolute paths of the other modules that run before each test file. */
  readonly setupFiles: readonly string[]
  readonly mocking: Mocking
  /** `conditions` are the lists of export conditions in the custom environment's source. */
  resolverFor(conditions: readonly (readonly string[])[]): Resolver
  /** Whether a transform may change which modules this file imports. */
  mayRewriteImports(file: string): boolean
}

/** What the scan needs to know about one project of a runner. */
export interface ScanHost {
  /** The cache goes in `root`'s `node_modules`. `key` tells it from other projects' caches. */
  readonly cache: { readonly root: string; readonly key: string } | undefined
  /**
   * The environment of a test file, or else the text of a doubt about it. Files that get the same
   * object share the work of following imports.
   */
  environmentOf(source: string, file: string): Promise<ScanEnvironment | string>
}
