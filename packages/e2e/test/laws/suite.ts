// Generates a suite of small red files.
import fc from 'fast-check'
import type { Files } from '../harness/index.js'
import { faultOf, FAULTS, THROWN, type FaultName } from './faults.js'
import { COVERS, type Cover } from './rules.js'

/** A test, with what is wrong in or around it. */
export interface Item {
  /** Its title, which no other test has. */
  id: string
  /** The folder, the file, perhaps a suite, and the title. */
  place: string[]
  fault: FaultName
  thrown: keyof typeof THROWN
  /** Chooses among the rules that would excuse it. */
  choice: number
}

export interface TestFile {
  path: string
  items: Item[]
  /** The item whose rule may not excuse it, and that rule. */
  subject: Item
  cover: Cover
}

export const FOLDERS = ['a', 'b', 'c']
const RANDOM_FILES = 6

const keysOf = <T extends object>(table: T) => Object.keys(table) as (keyof T)[]

const draftOf = (faults: FaultName[]) =>
  fc.record({
    fault: fc.constantFrom(...faults),
    thrown: fc.constantFrom('error' as const, ...keysOf(THROWN)),
    inSuite: fc.boolean(),
    choice: fc.nat(99),
  })

/** A file for each fault with each of its near rules, and some with any fault and any rule. */
export function suites(isJest: boolean): fc.Arbitrary<TestFile[]> {
  const faults = keysOf(FAULTS).filter((fault) => !(isJest && faultOf({ fault }).vitestOnly))
  const local = faults.filter((fault) => !['load', 'file', 'suite'].includes(FAULTS[fault].blame))
  const fileOf = (subjects: FaultName[], covers: Cover[]) =>
    fc.record({
      folder: fc.constantFrom(...FOLDERS),
      before: fc.array(draftOf(local), { maxLength: 1 }),
      subject: draftOf(subjects),
      after: fc.array(draftOf(['none']), { minLength: 1, maxLength: 2 }),
      cover: fc.constantFrom(...covers),
    })
  const near = faults.flatMap((fault) => FAULTS[fault].near.map((rule) => fileOf([fault], [rule])))
  const random = Array.from({ length: RANDOM_FILES }, () => fileOf(faults, keysOf(COVERS)))
  return fc.tuple(...near, ...random).map((drafts) =>
    drafts.map(({ folder, before, subject, after, cover }, fileIndex) => {
      const name = `f${fileIndex}.test.js`
      const items = [...before, subject, ...after].map(({ inSuite, ...draft }, index): Item => {
        const id = `t${fileIndex}x${index}`
        const hasSuite = faultOf(draft).needsSuite ?? (inSuite && draft.fault !== 'load')
        return { ...draft, id, place: [folder, name, ...(hasSuite ? [`around ${id}`] : []), id] }
      })
      return { path: `${folder}/${name}`, items, subject: items[before.length], cover }
    }),
  )
}

/** Shows in the runner's output only if the item threw, since its source has it in parts. */
export const markOf = ({ id }: Item) => `[${id}]`

export function filesOf({ path, items, subject }: TestFile, isJest: boolean): Files {
  const sources = items.map((item) => {
    const bad = (word: string) => THROWN[item.thrown](`'${word} [' + '${item.id}]'`)
    const source = faultOf(item).source(`'${item.id}'`, bad, isJest)
    return item.place.length > 3 ? `describe('${item.place[2]}', () => {\n${source}\n})` : source
  })
  const [folder, name, ...titles] = subject.place
  const header = isJest
    ? '// Jest Snapshot v1, https://goo.gl/fbAQLP'
    : '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html'
  // The title of the deleted test starts as that of one which is still there.
  const gone = `${titles.join(isJest ? ' ' : ' > ')} of old`
  return {
    [path]: sources.join('\n'),
    ...(subject.fault === 'obsolete' && {
      [`${folder}/__snapshots__/${name}.snap`]: `${header}\n\nexports[\`${gone} 1\`] = \`1\`;\n`,
    }),
  }
}
