import { isoDay } from '../config/date.js'
import type { RunEnding } from '../model/protocol.js'
import { realPath, relativePath } from '../platform/paths.js'
import type { RuleList, RuleRecord, RunRecord } from './record.js'
import { ruleStates } from './rule-states.js'
import { recordOfFile, type RunFile } from './run-file.js'
import type { RunnerInfo, View } from './runner-info.js'
import type { RunParts } from './set-up.js'

/** The record of a run that has ended. */
export function toRecord(
  info: RunnerInfo,
  parts: RunParts,
  runFiles: readonly RunFile[],
  ending: RunEnding,
): RunRecord {
  const { runner, version, runnerRoot, seesAllFiles, narrowsTests, allowsEmpty, shard } = info
  const { settings, lists, gates, orders, history, requested, isCI } = parts
  const { root, config, local, profile, excluded, report, ruleFiles, strict } = settings
  const view: View = {
    seesAllFiles,
    narrowsTests,
    testFilter: info.testFilter,
    followsHistory: info.followsHistory || undefined,
    allowsEmpty,
    shard,
  }
  const files = runFiles.map((file) => [file.place, recordOfFile(file)] as const)
  const seen = { root, runnerFolder: relativePath(root, realPath(runnerRoot)), view, files }
  const dormant = settings.dormant.map((rule): RuleRecord => ({
    rule,
    list: 'rules',
    state: 'dormant',
  }))
  const names: RuleList[] = ['focus', 'selection', 'never', 'rules']
  return {
    root,
    facts: {
      runner,
      runnerVersion: version,
      platform: process.platform,
      arch: process.arch,
      node: process.versions.node,
      ci: isCI,
      matrix: settings.matrix,
      day: isoDay(new Date()),
    },
    view,
    settings: {
      config,
      local,
      profile,
      profiles: settings.profiles,
      fallback: settings.fallback,
      home: settings.home,
      excluded,
      report,
      ruleFiles,
      strict,
      requested,
      projectConfigs: settings.projectConfigs.map((own) => ({
        folder: own.folder,
        config: own.config,
        local: own.local,
        ruleFiles: own.ruleFiles,
      })),
      tags: settings.tags?.expression,
      seed: orders.seed,
      ordersFiles: orders.files.length > 0,
      failedOnly: settings.failedOnly || undefined,
      hadFailures: !history.isEmpty,
    },
    gates: gates.map((gate) => ({ by: gate.by, text: gate.describe() })),
    rules: names
      .map((name) => ruleStates(name, lists[name], seen))
      .flat()
      .concat(dormant),
    files: files.map(([, file]) => file),
    notes: [],
    ending,
  }
}
