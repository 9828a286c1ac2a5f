// `testfilter init`: writes a config, and adds our line to the runner's.
import { join } from 'node:path'
import { findConfig, LOCAL_FILE, packageFolder, ConfigErrors } from '#core/commands'
import { ADAPTERS, adapterFor } from '../../runs/adapters.js'
import { likelyRunners, projectFolder } from '../../runs/detect-runner.js'
import { Draft } from '../../editing/draft.js'
import { linesAtEnd, linesOf, spliced } from '../../editing/splice.js'
import { EXIT, type CommandResult, type Invocation } from '../invocation.js'
import { shownPath, setUpRunner } from './runner-config.js'

const CONFIG_FILE = '.testfilterrc'
const TEMPLATE = `# Rules for testfilter, one a line. "!selector" leaves tests out, and "selector" brings some back.
# The more specific rule wins, whatever the order. A comment beside or above a rule is its reason.
#
# A folder, but for one test in it:
#   !src/legacy
#   src/legacy/parser.test.ts > Parser > keeps comments
#
# Tests by title, at any depth of a file:
#   !cart.test.ts#applies * coupons # The coupon service is down.
#
# One known error of a file that does not load:
#   !src/gpu.test.ts > initializationError: *webgpu*
#
# Rules for your machine alone go in ${LOCAL_FILE}.
# To see why a test runs or does not: npx testfilter explain '#its title'

`

/** Only ever adds, so it is safe to repeat. */
export async function perform(invocation: Invocation<{ edit: boolean }>): Promise<CommandResult> {
  const here = process.cwd()
  const folder = packageFolder(here) ?? here
  const problems = new ConfigErrors()
  const config = findConfig(here, problems)
  problems.throwIfAny()
  const draft = new Draft()
  const messages: string[] = []
  // A new config here would hide one further up from this folder's tests.
  if (config) messages.push(`testfilter: kept ${shownPath(config)}`)
  else {
    draft.write(join(folder, CONFIG_FILE), TEMPLATE)
    messages.push(`testfilter: wrote ${shownPath(join(folder, CONFIG_FILE))}`)
  }

  const gitignore = join(folder, '.gitignore')
  const { text } = draft.read(gitignore)
  const patterns = ['', '/', '**/'].map((prefix) => prefix + LOCAL_FILE).concat('*.local')
  if (!linesOf(text).some((line) => patterns.includes(line.trim()))) {
    draft.write(gitignore, spliced(text, [linesAtEnd(text, [LOCAL_FILE])]))
    messages.push(`testfilter: added ${LOCAL_FILE} to ${shownPath(gitignore)}`)
  }

  const project = projectFolder(here)
  const runners = invocation.runner ? [invocation.runner] : likelyRunners(project)
  const data = runners.length > 0 ? [] : ADAPTERS.flatMap(({ setUp }) => setUp.advice)
  let isDone = runners.length > 0
  for (const runner of runners) {
    const { lines, isSetUp } = await setUpRunner(adapterFor(runner), project, invocation, draft)
    data.push(...lines)
    if (!isSetUp) isDone = false
  }
  // The exit code stays 0: scripts go on to `baseline` or `run`, which need no line.
  if (!isDone && invocation.flags.edit)
    messages.push("testfilter: no rule applies until you add the line to the runner's config")
  return { code: EXIT.ok, edits: draft.edits, messages, data }
}
