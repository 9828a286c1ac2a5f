import { DEEP, type Segment } from './segment.js'
import { WildcardIndex } from './wildcard-index.js'

class Node<T> {
  literals: Map<string, Node<T>> | undefined
  wildcards: WildcardIndex<Node<T>> | undefined
  deep: Node<T> | undefined
  values: T[] | undefined
  /** The last step that reached this node, so that a step holds it once. */
  step: number = 0

  constructor(readonly isDeep: boolean) {}

  child(segment: Segment): Node<T> {
    if (segment === DEEP) return (this.deep ??= new Node(true))
    if (typeof segment !== 'string') {
      return (this.wildcards ??= new WildcardIndex()).ensure(segment, () => new Node(false))
    }
    this.literals ??= new Map()
    let child = this.literals.get(segment)
    if (!child) this.literals.set(segment, (child = new Node(false)))
    return child
  }
}

interface TrieMatch<T> {
  readonly values: readonly T[]
  /** The pattern matches a proper leading part of the names: a folder or a suite. */
  around: boolean
  /** The pattern matches all the names: the file or the test itself. */
  exact: boolean
}

/** Patterns of paths or of titles. A look-up costs about the number of matches, not of patterns. */
export class SegmentTrie<T> {
  private readonly root = new Node<T>(false)
  private step = 0

  add(segments: readonly Segment[], value: T): void {
    let node = this.root
    for (const segment of segments) node = node.child(segment)
    if (node.values) node.values.push(value)
    else node.values = [value]
  }

  /** The values of every pattern that matches `names` or a leading part of them. */
  match(names: readonly string[]): Iterable<TrieMatch<T>> {
    let matches: Map<Node<T>, TrieMatch<T>> | undefined
    let states: Node<T>[] = []
    let exact = names.length === 0
    const enter = (node: Node<T> | undefined): void => {
      if (!node || node.step === this.step) return
      node.step = this.step
      states.push(node)
      if (node.values) {
        matches ??= new Map()
        const match = matches.get(node) ?? { values: node.values, around: false, exact: false }
        match[exact ? 'exact' : 'around'] = true
        matches.set(node, match)
      }
      enter(node.deep)
    }

    this.step++
    enter(this.root)
    for (let index = 0; index < names.length && states.length > 0; index++) {
      const name = names[index] ?? ''
      const previous = states
      states = []
      exact = index === names.length - 1
      this.step++
      for (const node of previous) {
        if (node.isDeep) enter(node)
        enter(node.literals?.get(name))
        node.wildcards?.forEachMatch(name, enter)
      }
    }
    return matches?.values() ?? []
  }
}
