import { matches, type Wildcard } from './segment.js'

interface Entry<T> {
  readonly pattern: Wildcard
  readonly value: T
}

const GRAM = 4
const FEW = 16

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
  private filed?: { byGram: Map<number, Entry<T>[]>; always: Entry<T>[] }

  /** The value kept for `pattern`, made on first use. */
  ensure(pattern: Wildcard, make: () => T): T {
    let entry = this.entries.get(pattern.text)
    if (!entry) {
      entry = { pattern, value: make() }
      this.entries.set(pattern.text, entry)
      this.filed = undefined
    }
    return entry.value
  }

  forEachMatch(text: string, visit: (value: T) => void): void {
    const { byGram, always } = (this.filed ??= this.file())
    for (const entry of always) if (matches(entry.pattern, text)) visit(entry.value)
    if (byGram.size === 0) return
    let tried: Set<Entry<T>[]> | undefined
    for (let at = 0; at + GRAM <= text.length; at++) {
      const bucket = byGram.get(gramAt(text, at))
      if (!bucket || tried?.has(bucket)) continue
      tried ??= new Set()
      tried.add(bucket)
      for (const entry of bucket) if (matches(entry.pattern, text)) visit(entry.value)
    }
  }

  private file(): { byGram: Map<number, Entry<T>[]>; always: Entry<T>[] } {
    const entries = [...this.entries.values()]
    const byGram = new Map<number, Entry<T>[]>()
    if (entries.length <= FEW) return { byGram, always: entries }

    const grams = entries.map(({ pattern }) => gramsOf(pattern))
    const counts = new Map<number, number>()
    for (const gram of grams.flat()) counts.set(gram, (counts.get(gram) ?? 0) + 1)
    const always: Entry<T>[] = []
    entries.forEach((entry, index) => {
      const rarest = grams[index]?.toSorted(
        (a, b) => (counts.get(a) ?? 0) - (counts.get(b) ?? 0),
      )[0]
      if (rarest === undefined) always.push(entry)
      else if (byGram.get(rarest)?.push(entry) === undefined) byGram.set(rarest, [entry])
    })
    return { byGram, always }
  }
}
