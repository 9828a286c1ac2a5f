// The conditions of `when` and `requires`, such as `win32 & node<22`.
import { TextError } from '../platform/errors.js'
import { suggestChoice } from '../platform/suggest.js'
import { evaluate } from './expressions/evaluate.js'
import {
  parseExpression,
  type Comparison,
  type Expression,
  type Term,
} from './expressions/parse.js'
import { matchesPieces } from '../model/selectors/segment.js'

export type RunnerName = 'jest' | 'vitest'
export type Environment = Readonly<Record<string, string | undefined>>

/** What `when` and `requires` are judged by. */
export interface Facts {
  readonly runner: RunnerName
  readonly env: Environment
  readonly profile: string | undefined
  readonly project: string | undefined
  readonly probes: ReadonlyMap<string, boolean>
  /** Those of this process, unless given. `node` is a version such as 22.12.0. */
  readonly platform?: string
  readonly arch?: string
  readonly node?: string
}

const words = (text: string): string[] => text.split(' ')
const PLATFORMS = words('aix android cygwin darwin freebsd haiku linux netbsd openbsd sunos win32')
const ARCHES = words('arm arm64 ia32 loong64 mips mipsel ppc ppc64 riscv64 s390 s390x x64')
export const BUILT_IN_TERMS: readonly string[] = [...PLATFORMS, ...ARCHES, 'ci', 'jest', 'vitest']
const USUAL_NAMES = new Map([
  ['windows', 'win32'],
  ['mac', 'darwin'],
  ['macos', 'darwin'],
])

/** Whether a variable is switched on. */
export function isSet(value: string | undefined): boolean {
  return !['', '0', 'false'].includes(value?.trim().toLowerCase() ?? '')
}

export interface ConditionNames {
  readonly probes: readonly string[]
  readonly profiles: readonly string[]
}

/** Parses a condition. With `names`, it also refuses a term that means nothing. */
export function parseCondition(text: string, names: ConditionNames | undefined): Expression {
  const expression = parseExpression(text)
  if (names) for (const term of expression.terms) checkTerm(term, names)
  return expression
}

function checkTerm(term: Term, names: ConditionNames): void {
  const { name, comparison, value = '', start, end } = term
  const fail = (message: string, fix: string): never => {
    throw new TextError(message, start, end, fix)
  }
  const isEquality = comparison === '=' || comparison === '!='
  if (name === 'node') {
    if (!/^v?\d+(?:\.\d+){0,2}$/.test(value)) fail('node needs a version', 'as in node>=22')
  } else if (/^env\../.test(name)) {
    if (comparison && !isEquality) fail(`${name} cannot be compared with ${comparison}`, 'use =')
  } else if (name === 'project' || name === 'profile') {
    if (!isEquality) fail(`${name} needs a name`, `write ${name}=name`)
    if (name === 'profile' && !names.profiles.some((profile) => matchesName(value, profile))) {
      fail(`unknown profile "${value}"`, suggestChoice(value, names.profiles))
    }
  } else if (!BUILT_IN_TERMS.includes(name) && !names.probes.includes(name)) {
    const choices = [...names.probes, ...BUILT_IN_TERMS, 'node', 'env.NAME', 'project', 'profile']
    const meant = USUAL_NAMES.get(name.toLowerCase()) ?? name
    fail(`unknown condition "${name}"`, suggestChoice(meant, choices))
  } else if (comparison) {
    fail(`${name} takes no value`, `write ${name} or !${name}`)
  }
}

function matchesName(pattern: string, name: string | undefined): boolean {
  return name !== undefined && matchesPieces(pattern.split('*'), name.normalize())
}

/** Whether a condition is true in this process. */
export function holds({ root }: Expression, facts: Facts): boolean {
  const { env, runner, profile, project, probes } = facts
  const { platform = process.platform, arch = process.arch, node = process.versions.node } = facts
  const ci = isSet(env.CI) ? 'ci' : ''
  const values: Environment = { platform, arch, node, runner, ci, profile, project }
  const termHolds = (term: Term): boolean => {
    const fact = factOf(term)
    if (fact === 'probe') return probes.get(term.name) ?? false
    return holdsFor(term, fact.startsWith('env.') ? env[fact.slice('env.'.length)] : values[fact])
  }
  return evaluate(root, termHolds) === true
}

/** What a term asks about: `platform`, `arch`, `runner`, a `probe`, or else its own name. */
export function factOf({ name }: Term): string {
  if (PLATFORMS.includes(name)) return 'platform'
  if (ARCHES.includes(name)) return 'arch'
  if (name === 'jest' || name === 'vitest') return 'runner'
  return /^(?:ci|node|project|profile|env\..+)$/.test(name) ? name : 'probe'
}

/** Whether a term holds, given the value of the fact that it asks about. */
export function holdsFor(
  { name, comparison, value = '' }: Term,
  actual: string | undefined,
): boolean {
  const wanted = comparison !== '!='
  if (name === 'node' && comparison) return compareVersion(actual ?? '', comparison, value)
  if (name === 'project' || name === 'profile')
    return matchesName(value, actual || undefined) === wanted
  if (!name.startsWith('env.')) return name === actual
  return comparison ? (actual?.normalize() === value) === wanted : isSet(actual)
}

/** Compares as many parts as were written, so `node=22` is any 22 and `node>22` starts at 23. */
function compareVersion(actual: string, comparison: Comparison, written: string): boolean {
  const partsOf = (version: string): number[] => version.match(/\d+/g)?.map(Number) ?? []
  const parts = partsOf(actual)
  const differences = partsOf(written).map((part, index) => (parts[index] ?? 0) - part)
  const difference = differences.find((part) => part !== 0) ?? 0
  if (comparison === '!=') return difference !== 0
  return comparison.includes(difference === 0 ? '=' : difference < 0 ? '<' : '>')
}
