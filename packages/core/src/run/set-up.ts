// All that a run makes ready before it sees a file.
import { loadSettings, type Settings, type SettingsRequest } from '../config/settings.js'
import { realPath } from '../platform/paths.js'
import { isSet } from '../rules/condition.js'
import { Admission } from './admit.js'
import { chooseGates } from './gates/choose-gates.js'
import type { Gate } from './gates/gate.js'
import { locate } from './gates/request-gates.js'
import { otherRunnerOf } from './fallback.js'
import { FailureHistory } from './history/failure-history.js'
import { makeOrders, type Orders } from './orders.js'
import { conditionsOf, focusOn, ruleListsOf, type RuleLists } from './rule-lists.js'
import type { OtherRunner, RunOptions } from './run-options.js'
import type { RunnerInfo } from './runner-info.js'

const NARROWING = ['', '_FILE', '_NOT_FILE', '_TAGS', '_FILTERS'].map((end) => `TESTFILTER${end}`)

/** Only `Run` sees these together. */
export interface RunParts {
  readonly settings: Settings
  readonly lists: RuleLists
  readonly gates: readonly Gate[]
  readonly admission: Admission
  /** Set on the fallback. */
  readonly otherRunner?: () => Promise<OtherRunner>
  readonly orders: Orders
  readonly history: FailureHistory
  readonly requested: readonly string[] | undefined
  readonly needsPositions: boolean
  readonly isCI: boolean
  /** This run takes less than the next one will, by its arguments or variables. */
  readonly isNarrowed: boolean
  /** The same, with failed-only left aside. */
  readonly isPicked: boolean
  /** Every file that the configuration depends on, or would if it were there. */
  readonly configFiles: ReadonlySet<string>
  readonly notes: Set<string>
}

/** Reads the configuration afresh. Throws a `TestFilterError` if that has errors. */
export async function setUp(
  info: RunnerInfo,
  options: RunOptions,
  onReport?: SettingsRequest['onReport'],
): Promise<RunParts> {
  const { mode = 'run', overrides = {}, request = {}, listener } = options
  const env = { ...process.env, ...overrides.env }
  const runnerRoot = realPath(info.runnerRoot)
  const configFiles = info.configFiles ?? new Set<string>()
  const settings = await loadSettings({
    ...overrides,
    runnerRoot,
    projectRoots: info.projectRoots,
    env,
    options: [...(info.options ?? []), ...(overrides.options ? [overrides.options] : [])],
    files: configFiles,
    onReport,
  })
  const notes = new Set(settings.notes)
  const history = new FailureHistory(
    settings.root,
    info.runner,
    (note) => notes.add(note),
    info,
    settings,
  )
  const holds = conditionsOf(settings, info.runner, env)
  const focus =
    request.focus === undefined ? undefined : focusOn(request.focus, settings.selectionPaths)
  const lists = ruleListsOf(settings, holds, focus)
  const requested = request.files?.map((file) =>
    locate(file, [settings.root, runnerRoot, process.cwd()]),
  )

  if (settings.failedOnly && history.gap)
    notes.add(`it is unknown which tests failed, so all of them run: ${history.gap}`)
  const gates = chooseGates(settings, {
    lists,
    holds,
    paths: requested,
    filters: request.filters ?? [],
    history: settings.failedOnly && !history.gap ? history : undefined,
  }).filter(({ by }) => mode !== 'check' || ['never', 'rules', 'requires'].includes(by))

  const choicesFor = (level: 'files' | 'tests'): NonNullable<Settings['order']['files']>[] => {
    const choices = [settings.order[level] ?? [], request.orderings ?? []].flat()
    if (choices.length === 0 || !info.shuffles?.[level]) return choices
    notes.add(`the runner shuffles the ${level}, so "order" does not apply to them`)
    return []
  }
  const choices = { files: choicesFor('files'), tests: choicesFor('tests') }
  const orders = makeOrders(choices, history, lists.selection.all)

  const pointers = Object.values(lists).flatMap(({ all }) =>
    all.filter(({ selector }) => selector.position),
  )
  const admission = new Admission(settings, gates, {
    mode,
    isShard: info.shard !== undefined,
    asksTags:
      listener !== undefined ||
      orders.files.length + orders.tests.length > 0 ||
      gates.some(({ by }) => by === 'tags' || by === 'filter' || by === 'requires'),
    pointers,
    onOffer: (places) => info.seesAllFiles && history.adopt(places),
  })
  const isPicked = [
    !info.seesAllFiles || info.narrowsTests,
    overrides.selection ?? requested ?? request.filters?.[0],
    NARROWING.some((name) => env[name]?.trim()),
    settings.excluded === 'only',
  ].some(Boolean)
  const [needsPositions, isCI] = [pointers.length > 0, isSet(env.CI)]
  return {
    settings,
    lists,
    gates,
    admission,
    otherRunner:
      settings.fallback === info.runner && mode !== 'check'
        ? otherRunnerOf(info, options)
        : undefined,
    orders,
    history,
    requested,
    needsPositions,
    isCI,
    isNarrowed: isPicked || gates.some(({ by }) => by === 'failed-only'),
    isPicked,
    configFiles,
    notes,
  }
}
