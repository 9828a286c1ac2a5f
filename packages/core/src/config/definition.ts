// Every key of the config and of a rule entry: its type, its validation and its JSON Schema.
import type { Probe } from './extension.js'
import { isFilter, type Filter } from '../model/filter.js'
import { isOrdering, type Comparator, type Ordering } from '../model/ordering.js'
import { EFFECTS } from '../rules/rule.js'
import {
  described,
  dictionary,
  either,
  flag,
  isMapping,
  leaf,
  list,
  mapping,
  number,
  text,
  type MappingOf,
  type Shape,
  type TypeOf,
} from './shape.js'

const date = leaf<Date>('a date', (value) => value instanceof Date)
const probe = leaf<Probe>('a function', (value) => typeof value === 'function')
const filter = leaf<Filter>('a filter', isFilter)
const ordering = leaf<Ordering | Comparator>('an ordering', isOrdering)
const anyMapping = leaf<object>('a mapping', isMapping, { type: 'object' })
const texts = either(list(text), text)
const orderName = either(text, ordering)

export const ruleEntry = mapping(
  {
    include: described('A selector of tests that run in spite of a wider exclusion.', text),
    exclude: described('A selector of tests to leave out.', text),
    failing: described('A selector of tests that run, and must fail.', text),
    flaky: described('A selector of tests that run, and may fail.', text),
    passing: described(
      'A selector of tests that must pass, in spite of a wider failing or flaky.',
      text,
    ),
    slow: described('A selector of tests that get three times their usual timeout.', text),
    retry: described('A selector of tests that get more tries, and must pass in the end.', text),
    serial: described('A selector of files of which no two run at the same time.', text),
    alone: described('A selector of files beside which nothing else runs.', text),
    group: described('With serial: rules of one group share their turn.', text),
    timeout: described('With slow: the timeout, such as 500ms, 30s or 2m.', either(text, number)),
    times: described('With retry: how many more tries. The default is 2.', either(number, text)),
    error: described('With failing or flaky: a part of the message, or the whole reason.', text),
    count: described(
      'With failing, flaky or exclude: how many tests of each file it covers.',
      either(number, text),
    ),
    when: described('The condition under which the rule applies, such as win32 & node<22.', text),
    reason: described('Why the rule exists.', text),
    issue: described('Where the problem is tracked.', either(text, number)),
    owner: described('Who looks after the rule.', text),
    expires: described(
      'The last day without a warning, as YYYY-MM-DD.',
      either(text, number, date),
    ),
  },
  EFFECTS,
)

export const ruleList = list(either(text, ruleEntry))

const layerFields = {
  rules: described('Rules: "!selector" excludes, and "selector" includes.', ruleList),
  ruleFiles: described('Files of rule lines, or YAML or JSON lists of rules.', texts),
  only: described('A selection: the rules that pick the tests of a run.', texts),
  never: described('Selectors that are left out whatever else applies.', texts),
  tags: described('An expression over tags, such as smoke & !slow.', text),
  assignTags: described('For each tag, the selectors of the tests that get it.', dictionary(texts)),
  requires: described('For each tag, the condition under which its tests run.', dictionary(text)),
  conditions: described(
    'For each new term, the module of its probe.',
    dictionary(either(text, probe)),
  ),
  filters: described(
    'Custom filters: a module, or { use, options }.',
    list(either(text, filter, mapping({ use: text, options: anyMapping }, ['use']))),
  ),
  order: described(
    'alphabetical, reverse, random, random:SEED, failed-first, listed, or a module.',
    either(text, ordering, mapping({ files: orderName, tests: orderName })),
  ),
  matrix: described("The variables in which CI's jobs differ.", texts),
  fallback: described(
    'The runner that runs only the files which the other does not run in full: jest, vitest or none.',
    text,
  ),
  hangAfter: described(
    'How long a test may block past its timeout, such as 60s.',
    either(text, number),
  ),
  strict: described('Whether a warning fails the run.', flag),
  report: described('Where to write the JSON report.', text),
  scan: described(
    'Whether to scan sources, to avoid loading files with no wanted test.',
    either(flag, mapping({ trust: described('Packages or paths that declare no test.', texts) })),
  ),
  durations: described('The file of durations by which shards are balanced.', text),
  sequencer: described('Jest only: the sequencer to build on.', text),
}

const configFields = {
  $schema: text,
  ...layerFields,
  profiles: described('Named layers on top of this config.', dictionary(mapping(layerFields))),
  profile: described('The profile to use when TESTFILTER_PROFILE names none.', text),
}

export const CONFIG_KEYS: readonly string[] = Object.keys(configFields)

const optionFields = { ...configFields, config: text }

export type RuleEntry = TypeOf<typeof ruleEntry>
export type LayerConfig = MappingOf<typeof layerFields>

/** What a config file holds. */
export interface Config extends MappingOf<typeof configFields> {}

/** The keys of a config, and `config`: the config file to use, or `none`. */
export interface Options extends MappingOf<typeof optionFields> {}

export const configShape: Shape<Config> = mapping(configFields)
export const optionsShape: Shape<Options> = mapping(optionFields)

/** Gives a JavaScript or TypeScript config its types. */
export function defineConfig(config: Config): Config {
  return config
}

/** The JSON Schema of the config, for editors. */
export function jsonSchema(): object {
  const dialect = 'http://json-schema.org/draft-07/schema#'
  return { $schema: dialect, title: 'testfilter configuration', ...configShape.schema }
}
