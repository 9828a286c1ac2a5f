// Rules as plain data, which the oracle reads, and the config that spells them for testfilter.
import type { Item } from './suite.js'

export interface Rule {
  effect: 'include' | 'exclude' | 'never' | 'tag' | 'failing' | 'flaky' | 'suppress'
  /** The folder, then the file, then titles. A rule holds for all below it. */
  place: string[]
  error?: string
}

const on =
  (effect: Rule['effect'], error?: string) =>
  ({ place }: Item): Rule[] => [{ effect, place, error }]

const suppress =
  (error: string) =>
  ({ place }: Item): Rule[] => [{ effect: 'suppress', place: place.slice(0, -1), error }]

/** The rules that may be written for one test. */
export const COVERS = {
  nothing: (): Rule[] => [],
  'test excluded': on('exclude'),
  'suite excluded': ({ place }: Item): Rule[] => [{ effect: 'exclude', place: place.slice(0, 3) }],
  'file excluded': ({ place }: Item): Rule[] => [{ effect: 'exclude', place: place.slice(0, 2) }],
  'included again': ({ place }: Item): Rule[] => [
    { effect: 'exclude', place: place.slice(0, 2) },
    { effect: 'include', place },
  ],
  never: on('never'),
  'tagged out': on('tag'),
  failing: on('failing'),
  flaky: on('flaky'),
  'failing with old': on('failing', 'old'),
  'flaky with old': on('flaky', 'old'),
  'error suppressed': suppress('old'),
  'other error suppressed': suppress('other'),
}

export type Cover = keyof typeof COVERS

export function selectorOf([folder, file, ...titles]: string[]): string {
  return [file ? `${folder}/${file}` : `./${folder}`, ...titles].join(' > ')
}

export function configOf(rules: Rule[]) {
  const selectors = (wanted: Rule['effect']) =>
    rules.filter(({ effect }) => effect === wanted).map(({ place }) => selectorOf(place))
  return {
    rules: rules.flatMap(({ effect, place, error }) => {
      if (effect === 'never' || effect === 'tag') return []
      if (effect !== 'suppress') return { [effect]: selectorOf(place), error }
      return { exclude: selectorOf([...place, `initializationError: *${error}*`]) }
    }),
    never: selectors('never'),
    assignTags: { off: selectors('tag') },
    tags: '!off',
  }
}
