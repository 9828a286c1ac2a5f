import { join } from 'node:path'
import { startRun, type RunnerInfo, type RunOptions, type RunRecord } from '#core'
import { Expectations } from '../../../core/src/model/expectations.js'
import type {
  CollectedNode,
  CollectedSuite,
  SuiteError,
  NodeVerdict,
  TestOutcome,
} from '../../../core/src/model/protocol.js'

/** A passing test's title, a test with its ending, a suite, or a load error. */
export type Node =
  | string
  | { test: string; fails?: string; inHook?: boolean; idle?: boolean }
  | { suite: string; of: Node[]; fault?: string }
  | { error: string }

/** By path, or by `project:path`. */
export type Suite = Record<string, Node[]>

/** Takes a `Run` through its steps, as an adapter does, for tests that end as `suite` says. */
export async function drive(
  root: string,
  suite: Suite,
  options: RunOptions = {},
  info: Partial<RunnerInfo> = {},
): Promise<RunRecord> {
  const overrides = { ...options.overrides, env: { CI: '', ...options.overrides?.env } }
  const run = await startRun(
    {
      runner: 'jest',
      version: '30.5.2',
      runnerRoot: root,
      seesAllFiles: true,
      ...info,
    },
    { listener: {}, ...options, overrides },
  )
  const refOf = (key: string) => {
    const [, project, path] = /^(?:(.+):)?(.*)$/.exec(key)!
    const opaque = path!.includes('.test-d.') ? 'typecheck' : undefined
    return { file: join(root, path!), projectId: project ?? '', project, opaque }
  }
  const admitted = await run.admit(Object.keys(suite), refOf)
  const { index = 1, count = 1 } = info.shard ?? {}
  const dealt = await run.shard(admitted, refOf, (keys) =>
    keys.filter((_, at) => at % count === index - 1),
  )
  for (const key of run.schedule(dealt, refOf)) {
    const verdict = run.decide(refOf(key), collected('', suite[key]!)) as NodeVerdict
    const outcome = { tests: [], faults: [] }
    execute(suite[key]!, verdict, [], outcome, new Expectations())
    run.finishFile(refOf(key), outcome)
  }
  // Through JSON, so that every test also shows that a record is plain data.
  return JSON.parse(JSON.stringify(run.finish({ success: true, errors: [] })))
}

function collected(title: string, nodes: Node[]): CollectedSuite {
  const children = nodes.map((node): CollectedNode => {
    if (typeof node === 'string') return { kind: 'test', title: node }
    if ('error' in node) return { kind: 'error', message: node.error }
    if ('suite' in node) return collected(node.suite, node.of)
    return { kind: 'test', title: node.test, idle: node.idle }
  })
  return { kind: 'suite', title, children }
}

function execute(
  nodes: Node[],
  { children = [] }: NodeVerdict,
  above: string[],
  outcome: { tests: TestOutcome[]; faults: SuiteError[] },
  judge: Expectations,
) {
  for (const verdict of children) {
    const given = nodes[verdict.index]!
    const node = typeof given === 'string' ? { test: given } : given
    if ('suite' in node) {
      const titles = [...above, node.suite]
      if (node.fault && !verdict.left) outcome.faults.push({ titles, message: node.fault })
      execute(node.of, verdict, titles, outcome, judge)
      continue
    }
    const titles = [...above, 'error' in node ? verdict.title! : node.test]
    const { fails: message, inHook } = 'error' in node ? { fails: node.error, inHook: false } : node
    const ran = message === undefined ? 'passed' : 'failed'
    const status = verdict.skip === undefined && !('idle' in node && node.idle) ? ran : 'skipped'
    const ending = { status, messages: [message ?? ''], inHook: inHook === true } as const
    const judgement = verdict.expectation && judge.judge(verdict.expectation, ending)
    outcome.tests.push({
      titles,
      status,
      inHook,
      ...judgement,
      message,
    })
  }
}
