// Vitest wraps each test and hook in its timeout when that is declared, before we know of a rule,
// and keeps no way back to the function. The wrapper's last step is `work.then(resolve, reject)`.
// Overhearing that one call gives us the work, and `reject` stops Vitest's timer.
// oxlint-disable unicorn/no-thenable
import { raisedTimeout, type Slow } from '#core/worker'
import { thrownOf } from '../thrown.js'
import type { Runner } from './runner-api.js'

type Settle = (value?: unknown) => unknown

interface Overheard {
  readonly work: Promise<unknown>
  readonly resolve: Settle
  readonly reject: Settle
  readonly usual: number | undefined
  isOurs?: boolean
}

/** Taken before any test can fake them. */
const { setTimeout, clearTimeout } = globalThis
const now = performance.now.bind(performance)
const promises = Promise.prototype as { then: (resolve?: Settle, reject?: Settle) => unknown }

/** `call` calls a test or hook as Vitest has wrapped it. Without `slow`, that is all. */
export function callSlowly(
  runner: Runner,
  call: () => unknown,
  slow: Slow | undefined,
  kind: 'Test' | 'Hook',
): unknown {
  if (!slow) return call()
  const start = now()
  const { timed, overheard } = overhear(runner, call)
  if (!overheard?.usual) {
    // Before 4.1, a synchronous hook has ended by now, and Vitest has judged its time.
    const took = now() - start
    return Promise.resolve(timed).catch((error: unknown) => {
      const usual = /^Hook timed out in (\d+)ms/.exec(thrownOf(error).message)?.[1]
      if (!usual || took < Number(usual) || took >= raisedTimeout(Number(usual), slow)) throw error
    })
  }
  overheard.isOurs = true
  overheard.reject()
  ;(timed as Promise<unknown>).catch(() => {})
  const limit = raisedTimeout(overheard.usual, slow)
  return new Promise((resolve, reject) => {
    const giveUp = (): void => {
      reject(new Error(`${kind} timed out in ${limit}ms, the time that a "slow" rule gives it.`))
      // Vitest finds that its own time is up too, and aborts the test's signal.
      overheard.resolve()
    }
    const timer = setTimeout(giveUp, start + limit - now())
    void overheard.work
      .then((value) => (now() - start < limit ? resolve(value) : giveUp()), reject)
      .then(() => clearTimeout(timer))
  })
}

function overhear(runner: Runner, call: () => unknown): { timed: unknown; overheard?: Overheard } {
  let overheard: Overheard | undefined
  const { then } = promises
  promises.then = function (this: Promise<unknown>, resolve, reject): unknown {
    if (!resolve?.name?.startsWith('resolve') || !reject?.name?.startsWith('reject'))
      return then.call(this, resolve, reject)
    const { _deadline: deadline, _currentTaskTimeout: timeout } = runner
    const usual = deadline ? Math.round(deadline.endTime - deadline.startTime) : timeout
    const last: Overheard = (overheard = { work: this, resolve, reject, usual })
    return then.call(
      this,
      (value) => last.isOurs || resolve(value),
      (error) => last.isOurs || reject(error),
    )
  }
  try {
    return { timed: call(), overheard }
  } finally {
    promises.then = then
  }
}
