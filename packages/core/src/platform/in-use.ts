/** What Windows says of a file that an editor or a virus scanner has open, or that is being deleted. */
const IN_USE = new Set(['EPERM', 'EBUSY', ...(process.platform === 'win32' ? ['EACCES'] : [])])
const LONGEST_PAUSE_MS = 640

/** Tries a file operation again, for about a second, while another process is in its way. */
export function retryWhileInUse<T>(operation: () => T, pauseMs: number = 10): T {
  try {
    return operation()
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException
    if (!IN_USE.has(code) || pauseMs > LONGEST_PAUSE_MS) throw error
    pause(pauseMs)
    return retryWhileInUse(operation, pauseMs * 2)
  }
}

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)
}
