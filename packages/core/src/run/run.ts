import type { Settings } from '../config/settings.js'
import { TestFilterError } from '../platform/problem.js'
import { arrange } from '../model/ordering.js'
import { conclude, type Conclusion } from '../report/conclusion.js'
import { announceSeed, publish } from '../report/publish.js'
import { failureText } from '../report/summary.js'
import type { FileAccount, FileRef } from './account.js'
import { admit } from './admit.js'
import type { RunContext } from './context.js'
import { decide, skipAll } from './decide.js'
import { currentJob } from './job.js'
import { loadPolicy, type Policy } from './policy.js'
import type { CollectedSuite, FileOutcome, FileVerdict } from '../model/protocol.js'
import { recordUpdate } from './history/file-update.js'

export type FileId = Pick<FileRef, 'file' | 'projectId'>

/**
 * One run of a runner, as its adapter drives it: `admit` the files, `schedule` those of this shard,
 * `decide` and `finishFile` each, and `finish`. It lives in the main process.
 */
export class Run {
  private readonly accounts = new Map<string, FileAccount>()
  private failure: string | undefined
  private conclusion: Conclusion | undefined
  private readonly scheduled = new Set<FileAccount>()
  private readonly finished = new Set<FileAccount>()

  private constructor(private readonly policy: Policy) {}

  /** Reads the configuration afresh. Throws a `TestFilterError` if that has errors. */
  static async start(context: RunContext): Promise<Run> {
    const policy = await loadPolicy(context, currentJob() ?? {})
    announceSeed(policy)
    return new Run(policy)
  }

  /** @deprecated */
  get plan(): Settings {
    return this.policy.settings
  }

  get settings(): Settings {
    return this.policy.settings
  }

  /** The items whose files must be loaded. Throws a `TestFilterError` if a filter fails. */
  async admit<T>(items: readonly T[], refOf: (item: T) => FileRef): Promise<T[]> {
    const refs = items.map(refOf)
    for (const account of await admit(
      refs.filter((ref) => !this.accountOf(ref)),
      this.policy,
    )) {
      this.accounts.set(keyOf(account.ref), account)
    }
    return items.filter((item) => !this.accountOf(refOf(item))?.omission)
  }

  /** Takes admitted items of this shard in the runner's order, and gives them in ours. */
  schedule<T>(items: readonly T[], idOf: (item: T) => FileId): T[] {
    for (const account of this.accounts.values()) account.scheduled ??= false
    // A copy each, since a runner may list one file twice.
    const byDescription = new Map(
      items.map((item) => {
        const account = this.mustKnow(idOf(item))
        account.scheduled = true
        return [account.description.withChildren([]), item]
      }),
    )
    const files = arrange([...byDescription.keys()], this.policy.orderings.files)
    const ordered = files.map((file) => byDescription.get(file) as T)
    for (const item of ordered) this.scheduled.add(this.mustKnow(idOf(item)))
    this.policy.job.onProgress?.(this.finished.size, this.scheduled.size)
    return ordered
  }

  decide(id: FileId, collected: CollectedSuite): FileVerdict {
    if (this.failure !== undefined) return skipAll(collected, 'the run has failed')
    try {
      const account = this.mustKnow(id)
      if (account.omission) return skipAll(collected, account.omission.reason)
      const { tree, entries, verdict } = decide(collected, account, this.policy)
      Object.assign(account, { tree, entries })
      return this.policy.job.collectOnly ? skipAll(collected, 'only listed') : verdict
    } catch (error) {
      if (!(error instanceof TestFilterError)) throw error
      this.fail(error.message)
      return { failure: failureText(error.message) }
    }
  }

  finishFile(id: FileId, outcome: FileOutcome): void {
    const account = this.accountOf(id)
    if (!account || account.omission) return
    account.outcome = outcome
    const { job, record, notes } = this.policy
    if (!account.entries && outcome.faults.length === 0 && this.needsTree(account)) {
      const { opaque } = account.ref
      if (opaque)
        notes.add(
          `${opaque} files are filtered as wholes: single tests in them are not skipped or ordered`,
        )
      else {
        this.fail(
          `${account.description.selector} ran unfiltered, because the hook into ${this.policy.context.runner} did not take hold. ` +
            'This version of the runner, or a custom runner in its config, is not supported',
        )
      }
    }
    if (!job.collectOnly && this.failure === undefined)
      record.update(recordUpdate(account, outcome))
    job.onProgress?.(this.finished.add(account).size, this.scheduled.size)
  }

  /** Makes the run fail with this message, unless it has failed already. */
  fail(message: string): void {
    this.failure ??= message
  }

  /** Prints the summary and writes the report, once. The adapter must fail the run if told to. */
  finish(): Conclusion {
    return this.conclude('print')
  }

  /** For a run that ends before it has begun, where only a throw fails it. */
  finishOrThrow(): void {
    const { failure } = this.conclude('throw')
    if (failure) throw new TestFilterError(failureText(failure.message))
  }

  private conclude(failures: 'print' | 'throw'): Conclusion {
    if (!this.conclusion) {
      this.policy.record.save()
      const files = [...new Set([...this.scheduled, ...this.accounts.values()])]
      this.conclusion = publish(conclude(this.policy, files, this.failure), failures === 'print')
      this.policy.job.onFinish?.(this.conclusion)
    }
    return this.conclusion
  }

  /** Whether anything might have been decided about single tests in the file. */
  private needsTree({ gates, description }: FileAccount): boolean {
    const { job, orderings, rules } = this.policy
    const expects = rules
      .forFile(description)
      .groups.some(({ whole, titled }) =>
        [whole, titled].some((list) =>
          list.some(({ effect }) => effect === 'failing' || effect === 'flaky'),
        ),
      )
    return gates.length > 0 || orderings.tests.length > 0 || job.collectOnly === true || expects
  }

  private accountOf(id: FileId): FileAccount | undefined {
    return this.accounts.get(keyOf(id))
  }

  private mustKnow(id: FileId): FileAccount {
    const account = this.accountOf(id)
    if (account) return account
    throw new TestFilterError(
      `${id.file} reached ${this.policy.context.runner} by a way that is not filtered`,
    )
  }
}

function keyOf({ projectId, file }: FileId): string {
  return `${projectId}\0${file}`
}
