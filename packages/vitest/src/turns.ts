// Gives workers their turns under `serial` and `alone` rules. Vitest's pools have no hook before a
// file and tell nobody of a worker's death, so the worker asks, and we look whether it still lives.
import { setTimeout as sleep } from 'node:timers/promises'
import type { TestModule, TestSpecification } from 'vitest/node'
import type { FileId, Run } from '#core'
import type { TurnRequest } from './channel.js'
import { taskOf } from './internals.js'
import { idOf, refOf } from './runner-info.js'

/** A worker asks again after this long, since a call to the main process may time out. */
const PATIENCE_MS = 500

const endedThreads = new Set<number>()
process.on('worker', (worker) => {
  const { threadId } = worker
  worker.once('exit', () => endedThreads.add(threadId))
})

export class WorkerTurns {
  /** By worker: the file that it last asked for. */
  private readonly asked = new Map<string, TurnRequest & { id: FileId; turn: Promise<boolean> }>()

  constructor(private readonly turns: Run['turns']) {}

  spread(specs: TestSpecification[]): TestSpecification[] {
    const { maxWorkers, fileParallelism } = (specs[0]?.project.vitest.config ?? {}) as {
      maxWorkers?: number
      fileParallelism?: boolean
    }
    return maxWorkers === 1 || fileParallelism === false ? specs : this.turns.spread(specs, refOf)
  }

  notice(module: TestModule): void {
    if (!taskOf(module).meta.typecheck)
      this.turns.notice(idOf(module.project.name, module.moduleId))
  }

  end(module: TestModule): void {
    this.turns.end(idOf(module.project.name, module.moduleId, taskOf(module).meta.typecheck))
  }

  /** Whether the worker may go on. If not, it asks again. */
  answer(request: TurnRequest): Promise<boolean> {
    const { project, file, pid, threadId } = request
    const worker = `${pid} ${threadId}`
    for (const [key, other] of this.asked) {
      const hasMovedOn = key === worker && !request.isRepeat
      if (!hasMovedOn && isAlive(other)) continue
      this.asked.delete(key)
      void other.turn.then(() => this.turns.end(other.id))
    }
    const id = idOf(project, file)
    const turn = this.asked.get(worker)?.turn ?? this.turns.take(id).then(() => true)
    this.asked.set(worker, { ...request, id, turn })
    return Promise.race([turn, sleep(PATIENCE_MS, false, { ref: false })])
  }
}

function isAlive({ pid, threadId }: TurnRequest): boolean {
  if (pid === process.pid) return !endedThreads.has(threadId)
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}
