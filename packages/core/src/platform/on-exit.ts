/**
 * Calls back with the code that the process really ends with, which a listener for `exit` cannot
 * know: a later one may change it. A signal or an uncaught error ends the process with no call.
 */
export function onExit(callback: (code: number) => void): void {
  // Where the process ends by itself, microtasks still run after the last listener.
  process.on('exit', () => queueMicrotask(() => callback(Number(process.exitCode ?? 0))))
  // `process.exit` ends here, even if a listener calls it. signal-exit uses the same hook.
  const internals = process as unknown as { reallyExit(code?: number): void }
  const reallyExit = internals.reallyExit.bind(process)
  internals.reallyExit = (code): void => {
    callback(Number(code ?? 0))
    reallyExit(code)
  }
}

/** Until the returned function is called, `process.exit(0)` exits with 1. `when` ends the message. */
export function refuseCleanExit(when: string): () => void {
  function refuse(code: number): void {
    if (code !== 0) return
    process.stderr.write(`testfilter: the process exited ${when}, so the run fails\n`)
    process.exitCode = 1
  }
  // Vitest 3's own listener ends the process at once.
  process.prependListener('exit', refuse)
  return () => void process.off('exit', refuse)
}
