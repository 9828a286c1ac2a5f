import { nameRule } from '../rules/rule.js'
import {
  claimOf,
  givesTurns,
  mayStart,
  ruleBetween,
  spreadOut,
  type Claim,
} from '../rules/scheduler.js'
import type { RunFile } from './run-file.js'
import type { FileId } from './runner-info.js'
import type { RunParts } from './set-up.js'

interface Turn {
  readonly file: RunFile
  readonly claim: Claim
  /** Absent if the runner started the file without asking. */
  readonly grant?: () => void
}

/** Which files of a run have their turn under `serial` and `alone` rules, and which wait for it. */
export class Turns {
  /** If not, nothing waits and nothing is tracked. */
  readonly areNeeded: boolean
  private readonly running = new Map<RunFile, Turn>()
  private waiting: Turn[] = []

  constructor(
    private readonly parts: RunParts,
    private readonly fileOf: (id: FileId) => RunFile | undefined,
    private readonly fail: (message: string) => void,
  ) {
    this.areNeeded = parts.lists.rules.all.some(givesTurns)
  }

  /** The order for several workers. One that the config asks for is kept. */
  spread<T>(items: T[], idOf: (item: T) => FileId): T[] {
    if (!this.areNeeded || this.parts.orders.files.length > 0) return items
    return spreadOut(items, (item) => this.turnOf(idOf(item))?.claim ?? [])
  }

  /** Settles when the file may be imported. */
  take(id: FileId): Promise<void> {
    return new Promise((grant) => {
      const turn = this.turnOf(id)
      if (!turn) return grant()
      this.waiting.push({ ...turn, grant })
      this.advance()
    })
  }

  /** For a file that has started. If it took no turn, and breaks a rule, the run fails. */
  notice(id: FileId): void {
    const turn = this.turnOf(id)
    if (turn && !this.running.has(turn.file)) this.start(turn)
  }

  /** For a file that has finished, or whose worker has died. */
  end(id: FileId): void {
    const file = this.fileOf(id)
    if (file && this.running.delete(file)) this.advance()
  }

  private advance(): void {
    // No file waits for one that did not ask, since nobody would tell us if its worker died.
    const next = mayStart(
      this.waiting,
      [...this.running.values()].filter(({ grant }) => grant),
    )
    this.waiting = this.waiting.filter((turn) => !next.includes(turn))
    for (const turn of next) this.start(turn)
  }

  private start(turn: Turn): void {
    for (const other of this.running.values()) {
      const rule = ruleBetween(turn.claim, other.claim)
      if (!rule) continue
      const [one, two] = [turn, other].map(({ file }) => file.description.selector)
      this.fail(
        `${one} ran beside ${two}, against ${nameRule(rule)}. A browser, a custom pool or a custom runner cannot wait for a turn: run its files one at a time`,
      )
    }
    this.running.set(turn.file, turn)
    turn.grant?.()
  }

  private turnOf(id: FileId): Turn | undefined {
    const file = this.areNeeded ? this.fileOf(id) : undefined
    return file && { file, claim: claimOf(this.parts.lists.rules.forFile(file.place)) }
  }
}
