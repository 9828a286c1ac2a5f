// Where a test ran, as far as a `when` can say it. Every command uses this one definition.
import { factOf, holdsFor } from '../rules/condition.js'
import { evaluate, type Truth } from '../rules/expressions/evaluate.js'
import type { ExpressionNode } from '../rules/expressions/parse.js'
import type { RunRecord } from '../run/record.js'

/**
 * Facts by name: `env.NAME` for each variable of `matrix`, then `platform`, `project`, `runner`,
 * `arch`, `node`, `ci` and `profile`. The likelier cause of a difference comes first. An empty text
 * is none, or unset, and a fact that is absent is unknown.
 */
export type RunEnvironment = Readonly<Record<string, string>>

/** Without a project, it is the same for all shards and repetitions of one job. */
export function environmentOf(
  { facts, settings }: Pick<RunRecord, 'facts' | 'settings'>,
  project: string = '',
): RunEnvironment {
  const variables = Object.entries(facts.matrix ?? {}).map(([name, value]) => [
    `env.${name}`,
    value,
  ])
  return {
    ...(Object.fromEntries(variables) as RunEnvironment),
    platform: facts.platform,
    project,
    runner: facts.runner,
    arch: facts.arch,
    // CI's machines get Node's updates one by one, so only the major version counts.
    node: /\d+/.exec(facts.node)?.[0] ?? '',
    ci: facts.ci ? 'ci' : '',
    profile: settings.profile ?? '',
  }
}

export function environmentKey(environment: RunEnvironment): string {
  return JSON.stringify(environment)
}

/** Unknown where it depends on a probe, a minor version of Node, or a fact that is absent. */
export function truthOf(condition: ExpressionNode, at: RunEnvironment): Truth {
  return evaluate(condition, (term) => {
    const fact = factOf(term)
    const value = at[fact]
    const asksMinor = fact === 'node' && term.value?.replace(/^v/, '').startsWith(`${value}.`)
    return value === undefined || asksMinor ? undefined : holdsFor(term, value)
  })
}
