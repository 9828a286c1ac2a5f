import type { TurnRequest } from '../channel.js'

interface WorkerState {
  readonly rpc: { resolveSnapshotPath(request: TurnRequest): Promise<unknown> }
}

/** Waits until `serial` and `alone` rules let this file run. */
export async function waitForTurn(project: string, file: string): Promise<void> {
  const { threadId } = await import('node:worker_threads')
  const { rpc } = (globalThis as unknown as { __vitest_worker__: WorkerState }).__vitest_worker__
  const request = { project, file, pid: process.pid, threadId }
  let isRepeat = false
  while (!(await rpc.resolveSnapshotPath({ ...request, isRepeat }))) isRepeat = true
}
