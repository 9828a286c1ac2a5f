// What the list of tests is narrowed to. It lives in the address, so a view can be linked to.
import {
  standingOf,
  STANDINGS,
  type Overview,
  type OverviewFile,
  type Row,
  type Standing,
} from './overview.js'

export interface Query {
  /** Words, each of which a test's path, titles, cause or rule must hold. */
  readonly q?: string
  readonly standing?: string
  readonly cause?: string
  /** A file or a folder. */
  readonly path?: string
  /** Positions in the overview's lists. */
  readonly rule?: string
  readonly platform?: string
}

export interface Match {
  readonly file: OverviewFile
  readonly row: Row
}

export function addressOf(query: Query): string {
  const pairs = Object.entries(query).filter(([, value]) => value)
  return `#${new URLSearchParams(pairs).toString()}`
}

export function queryOf(address: string): Query {
  const given = new URLSearchParams(address.slice(1))
  const keys = ['q', 'standing', 'cause', 'path', 'rule', 'platform']
  return Object.fromEntries(keys.flatMap((key) => (given.get(key) ? [[key, given.get(key)]] : [])))
}

/** Gives the matches of a query, those that need work first. */
export function searcher({ files, fates, rules }: Overview): (query: Query) => Match[] {
  const fateTexts = fates.map(({ cause, rule = -1 }) => {
    const { owner, issue } = rules[rule] ?? {}
    return [cause, owner, issue].join('\n').toLowerCase().normalize()
  })
  const names = new Map<OverviewFile, string[]>()
  const namesIn = (file: OverviewFile): string[] => {
    const { path, project = '', rows } = file
    const known =
      names.get(file) ??
      rows.map(([titles]) =>
        `${project}\n${[path, ...titles].join(' > ')}`.toLowerCase().normalize(),
      )
    names.set(file, known)
    return known
  }

  return ({ q = '', standing, cause, path, rule, platform }) => {
    const words = q.toLowerCase().normalize().replaceAll('›', '>').split(/\s+/).filter(Boolean)
    const on = platform === undefined ? undefined : Number(platform)
    const isWanted = fates.map(
      (fate) =>
        (cause === undefined || fate.cause === cause) &&
        (rule === undefined || fate.rule === Number(rule)),
    )
    const found = new Map(STANDINGS.map((each): [Standing, Match[]] => [each, []]))
    for (const file of files) {
      if (path !== undefined && !`${file.path}/`.startsWith(`${path}/`)) continue
      const texts = words.length > 0 ? namesIn(file) : []
      file.rows.forEach((row, at) => {
        const cells = on === undefined ? row[1] : row[1].slice(on, on + 1)
        const holds = (word: string): boolean =>
          texts[at]?.includes(word) || cells.some((cell) => fateTexts[cell]?.includes(word))
        if (!cells.some((cell) => isWanted[cell]) || !words.every(holds)) return
        const own = standingOf(row, fates, on)
        if (own && own === (standing ?? own)) found.get(own)?.push({ file, row })
      })
    }
    return [...found.values()].flat()
  }
}
