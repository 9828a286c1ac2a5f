import {
  namesAnyFile,
  nameRule,
  TestFilterError,
  type Environment,
  type Rule,
  type RunRecord,
} from '#core/commands'

/**
 * Throws if a config from elsewhere was meant to have `--root`. Its rules would then seem stale or
 * moved, and what `never` names would run.
 */
export function refuseWrongRoot({ root, rules, settings }: RunRecord, env: Environment): void {
  if (!(env.TESTFILTER_CONFIG ?? process.env.TESTFILTER_CONFIG) || settings.home) return
  const [fromRoot, fromHere] = [namesFileIn(root), namesFileIn(process.cwd())]
  const missed = rules.find(
    ({ rule, list }) => list !== 'selection' && !rule.folder && !fromRoot(rule) && fromHere(rule),
  )
  if (missed)
    throw new TestFilterError(
      `${nameRule(missed.rule)} names a file from this folder, but the config's paths start in ${root}. Add --root . or mend the path`,
    )
}

function namesFileIn(folder: string): (rule: Rule) => boolean {
  const listings = new Map<string, string[][]>()
  return ({ selector }) => selector.paths.some((path) => namesAnyFile(folder, path, listings))
}
