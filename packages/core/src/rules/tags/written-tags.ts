const TITLE_TAG = /^[([]*@([\p{L}\p{N}_][\p{L}\p{M}\p{N}_.:-]*(?:=\S+)?)$/u
const LEADING_COMMENT = /\s*(?:\/\*[^]*?\*\/|\/\/.*|#!.*)/y
const PRAGMA = /@(group|module-tag)[ \t]+((?:[^\s*]|\*(?!\/))+)/g

/** The words of a title such as `@slow` and `@device=tablet`, but not `@scope/pkg`. */
export function titleTags(title: string): string[] {
  if (!title.includes('@')) return []
  return title
    .normalize()
    .split(/\s+/)
    .flatMap((word) => {
      let end = word.length
      while (end > 0 && ')],.:;!?'.includes(word.charAt(end - 1))) end--
      return TITLE_TAG.exec(word.slice(0, end))?.[1] ?? []
    })
}

export interface DocblockTags {
  readonly tags: readonly string[]
  /** Vitest also reads `@module-tag` further down a file, and reports it once the file is loaded. */
  readonly mayHaveMore: boolean
}

/** `@group` and `@module-tag` in the comments that lead a file. `unit/db` is also in `unit`. */
export function docblockTags(source: string): DocblockTags {
  let end = 0
  LEADING_COMMENT.lastIndex = 0
  while (LEADING_COMMENT.test(source)) end = LEADING_COMMENT.lastIndex
  const tags = [...source.slice(0, end).normalize().matchAll(PRAGMA)].flatMap(
    ([, pragma, tag = '']) => {
      const names = tag.split('/')
      return pragma === 'group' ? names.map((_, last) => names.slice(0, last + 1).join('/')) : tag
    },
  )
  return { tags, mayHaveMore: source.includes('@module-tag', end) }
}
