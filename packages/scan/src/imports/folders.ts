import { readdirSync, readFileSync, realpathSync, type Dirent } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import { cached } from '#core'

interface Listing {
  /** The folder's real path, with a separator at its end. */
  readonly real: string
  readonly entries: ReadonlyMap<string, Dirent>
}

/** The extensions that a runner may add to a path without being told to. */
const EXTENSIONS = ['.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx']
const BROWSER_FILE_MAP = /"browser"\s*:\s*\{[^{}]*\.[cm]?js"\s*:/

/** Resolves relative imports from one listing of each folder, which is faster than a resolver. */
export class Folders {
  readonly #listings = new Map<string, Listing>()
  readonly #packageFolders = new Map<string, string>()
  readonly #remaps = new Map<string, boolean>()

  /** Every file that a relative path may name, or `undefined` if it takes a resolver to tell. */
  filesAt(folder: string, specifier: string): string[] | undefined {
    const slash = specifier.lastIndexOf('/')
    const name = specifier.slice(slash + 1)
    if (/^\.{0,2}$/.test(name) || this.#remapsFiles(folder)) return undefined
    const path = specifier.slice(0, slash)
    const { real, entries } = this.#list(path === '.' ? folder : join(folder, path))
    // In TypeScript, `./a.js` may mean `./a.ts`.
    const stem = name.replace(/\.[cm]?jsx?$/, '')
    const found = entries.has(name) ? [name] : []
    for (const end of EXTENSIONS)
      if (stem + end !== name && entries.has(stem + end)) found.push(stem + end)
    const isPlain = found.length > 0 && found.every((each) => entries.get(each)?.isFile())
    return isPlain ? found.map((each) => real + each) : undefined
  }

  /** The nearest folder with `package.json` or `node_modules`. Packages resolve alike below it. */
  packageFolderOf(folder: string): string {
    return cached(this.#packageFolders, folder, () => {
      const { entries } = this.#list(folder)
      const isFound = entries.has('package.json') || entries.has('node_modules')
      return isFound || dirname(folder) === folder ? folder : this.packageFolderOf(dirname(folder))
    })
  }

  /** Whether the `browser` field of the nearest `package.json` replaces one file with another. */
  #remapsFiles(folder: string): boolean {
    return cached(this.#remaps, folder, () =>
      this.#list(folder).entries.has('package.json')
        ? BROWSER_FILE_MAP.test(readFileSync(join(folder, 'package.json'), 'utf8'))
        : dirname(folder) !== folder && this.#remapsFiles(dirname(folder)),
    )
  }

  #list(folder: string): Listing {
    return cached(this.#listings, folder, () => listingOf(folder))
  }
}

function listingOf(folder: string): Listing {
  try {
    const entries = readdirSync(folder, { withFileTypes: true })
    return {
      real: join(realpathSync.native(folder), sep),
      entries: new Map(entries.map((entry) => [entry.name, entry])),
    }
  } catch {
    // The runner's resolver is asked about what cannot be listed.
    return { real: folder, entries: new Map() }
  }
}
