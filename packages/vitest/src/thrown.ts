// Reads the errors in Vitest's results, which hold whatever a test threw. Workers use it too.
import { causesOf, type Thrown } from '#core/worker'

/** What Vitest adds to a thrown object on its way to the reporters. */
const ADDED = /^(?:stacks|stackStr|nameStr|VITEST_\w+)$/

export function thrownOf(error: unknown): Thrown {
  const fields = Object(error) as Record<string, unknown>
  const own = Object.entries(fields).filter(([key]) => !ADDED.test(key))
  const isPlain = fields === error && typeof fields.message !== 'string'
  const { message = '', stack } = causesOf(isPlain ? Object.fromEntries(own) : error)[0] ?? {}
  return { message, stack }
}

/** Whether Vitest failed a task for its `.only`, which it does in CI and without `allowOnly`. */
export function isRefusedOnly({ result }: { result?: { errors?: unknown[] } }): boolean {
  const [first] = result?.errors ?? []
  return first !== undefined && thrownOf(first).message.startsWith('[Vitest] Unexpected .only')
}
