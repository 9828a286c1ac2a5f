// Where a test ran, as far as a `when` can say it.
import {
  BUILT_IN_TERMS,
  evaluate,
  holds,
  type ExpressionNode,
  type RunFacts,
  type RunRecord,
  type Truth,
} from '#core/commands'

export interface Circumstances extends Omit<RunFacts, 'runnerVersion' | 'day'> {
  readonly profile: string | undefined
  readonly project: string | undefined
}

export function circumstancesOf(
  { facts: { platform, arch, node, runner, ci }, settings: { profile } }: RunRecord,
  project?: string,
): Circumstances {
  return { platform, arch, node, runner, ci, profile, project }
}

export function keyOf({
  platform,
  arch,
  node,
  runner,
  ci,
  profile,
  project,
}: Circumstances): string {
  return [platform, arch, node, runner, ci, profile, project].join('\0')
}

/** The same for the shards and repetitions of one job. */
export function jobOf(record: RunRecord): string {
  return keyOf(circumstancesOf(record))
}

const NO_PROBES = new Map<string, boolean>()

/** Unknown where it depends on a variable or a probe, of which a record says nothing. */
export function truthOf(condition: ExpressionNode, at: Circumstances): Truth {
  const facts = { ...at, env: { CI: String(at.ci) }, probes: NO_PROBES }
  return evaluate(condition, (term) =>
    ['node', 'project', 'profile'].includes(term.name) || BUILT_IN_TERMS.includes(term.name)
      ? holds({ text: '', root: term, terms: [term] }, facts)
      : undefined,
  )
}

/** Whether the records of one job hold every shard of a run that was offered all files. */
export function isComplete(records: readonly RunRecord[]): boolean {
  const shards = records.filter(({ view }) => view.seesAllFiles).map(({ view }) => view.shard)
  return shards.some(
    (shard) =>
      !shard ||
      new Set(shards.flatMap((other) => (other?.count === shard.count ? other.index : []))).size ===
        shard.count,
  )
}
