import { cached, groupBy } from '../../platform/collections.js'
import { matches, type Wildcard } from './segment.js'

interface Entry<T> {
  readonly pattern: Wildcard
  readonly value: T
}

const GRAM = 4
const FEW = 16
/** The key of the patterns that are tried on every text. */
const ALWAYS = -1

/** A hash of the four characters at `at`. */
function gramAt(text: string, at: number): number {
  let hash = 0
  for (let offset = 0; offset < GRAM; offset++)
    hash = (hash * 131 + text.charCodeAt(at + offset)) | 0
  return hash & 0x3fffffff
}

function gramsOf({ pieces }: Wildcard): number[] {
  return pieces.flatMap((piece) =>
    Array.from({ length: Math.max(0, piece.length - GRAM + 1) }, (_, at) => gramAt(piece, at)),
  )
}

/**
 * Finds the wildcards that match a text without trying them all: each is filed under the rarest
 * run of four literal characters in it, and is tried only on a text that holds that run.
 */
export class WildcardIndex<T> {
  private readonly entries = new Map<string, Entry<T>>()
  private byGram?: Map<number, Entry<T>[]>

  /** The value kept for `pattern`, made on first use. */
  ensure(pattern: Wildcard, make: () => T): T {
    this.byGram = undefined
    return cached(this.entries, pattern.text, () => ({ pattern, value: make() })).value
  }

  forEachMatch(text: string, visit: (value: T) => void): void {
    const byGram = (this.byGram ??= groupByRarestGram([...this.entries.values()]))
    const always = byGram.get(ALWAYS)
    for (const entry of always ?? []) if (matches(entry.pattern, text)) visit(entry.value)
    if (always && byGram.size === 1) return
    let tried: Set<Entry<T>[]> | undefined
    for (let at = 0; at + GRAM <= text.length; at++) {
      const bucket = byGram.get(gramAt(text, at))
      if (!bucket || tried?.has(bucket)) continue
      tried = (tried ?? new Set<Entry<T>[]>()).add(bucket)
      for (const entry of bucket) if (matches(entry.pattern, text)) visit(entry.value)
    }
  }
}

function groupByRarestGram<T>(entries: Entry<T>[]): Map<number, Entry<T>[]> {
  if (entries.length <= FEW) return new Map([[ALWAYS, entries]])
  const grams = new Map(entries.map((entry) => [entry, gramsOf(entry.pattern)]))
  const counts = new Map<number, number>()
  for (const gram of [...grams.values()].flat()) counts.set(gram, (counts.get(gram) ?? 0) + 1)
  const byCount = (a: number, b: number): number => (counts.get(a) ?? 0) - (counts.get(b) ?? 0)
  return groupBy(entries, (entry) => grams.get(entry)?.toSorted(byCount)[0] ?? ALWAYS)
}
