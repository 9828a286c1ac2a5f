// Where the parts of a value were written, as the quick readers of JSON and YAML record it.
import type { Place } from '../../platform/errors.js'
import type { KeyPath } from '../../rules/rule.js'
import type { Document, Locate } from './document.js'

const [START, END, KEY_START, KEY_END, PREVIOUS, LAST_CHILD, WIDTH] = [0, 1, 2, 3, 4, 5, 6] as const

/** The parent of the first node. */
export const NO_NODE = 0

/** A node is a row of numbers: as objects, those of a long list keep the garbage collector busy. */
export class Tree {
  readonly comments: Map<number, string> = new Map()
  private rows = new Int32Array(64 * WIDTH)
  private size = WIDTH
  private readonly lists = new Map<number, number[]>()

  constructor(private readonly text: string) {}

  add(
    parent: number,
    start: number,
    end: number,
    keyStart: number = start,
    keyEnd: number = end,
  ): number {
    const node = this.size
    this.size += WIDTH
    if (this.size > this.rows.length) {
      const full = this.rows
      this.rows = new Int32Array(2 * full.length)
      this.rows.set(full)
    }
    this.move(node, start, end)
    this.rows[node + KEY_START] = keyStart
    this.rows[node + KEY_END] = keyEnd
    this.rows[node + PREVIOUS] = this.get(parent, LAST_CHILD)
    this.rows[parent + LAST_CHILD] = node
    return node
  }

  move(node: number, start: number, end: number): void {
    this.rows[node + START] = start
    this.rows[node + END] = end
  }

  keyOf(node: number): string {
    const key = this.text.slice(this.get(node, KEY_START), this.get(node, KEY_END))
    if (!key.startsWith('"')) return key
    return key.includes('\\') ? (JSON.parse(key) as string) : key.slice(1, -1)
  }

  placeOf(node: number, part: 'key' | 'value', locate: Locate): Place {
    return part === 'key'
      ? locate(this.get(node, KEY_START), this.get(node, KEY_END))
      : locate(this.get(node, START), this.get(node, END))
  }

  /** `value` is what stands at `top`. */
  document(value: unknown, locate: Locate, top: KeyPath = []): Document {
    const root = this.nodeAt(WIDTH, top)
    return {
      value,
      placeOf: (at, part = 'value') => this.placeOf(this.nodeAt(root, at), part, locate),
      commentOf: (at) => this.comments.get(this.nodeAt(root, at)),
    }
  }

  /** The node at `at`, or the nearest one above it. */
  private nodeAt(root: number, at: KeyPath): number {
    let node = root
    for (const step of at) {
      let child = this.get(node, LAST_CHILD)
      if (typeof step === 'number') child = this.entriesOf(node)[step] ?? NO_NODE
      else while (child && this.keyOf(child) !== step) child = this.get(child, PREVIOUS)
      if (!child) break
      node = child
    }
    return node
  }

  private entriesOf(list: number): number[] {
    let entries = this.lists.get(list)
    if (!entries) {
      entries = []
      for (let node = this.get(list, LAST_CHILD); node; node = this.get(node, PREVIOUS))
        entries.push(node)
      this.lists.set(list, entries.reverse())
    }
    return entries
  }

  private get(node: number, field: number): number {
    return this.rows[node + field] ?? 0
  }
}
