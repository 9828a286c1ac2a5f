import { Description } from '../model/description.js'
import { TestFilterError } from '../platform/errors.js'
import { describe, willRun, type FileRecord, type TestRecord } from '../run/record.js'

/** The file with these of its tests in their suites; nothing if there are none. */
export function treeOf(
  file: FileRecord,
  tests: readonly TestRecord[],
  leafOf: (test: TestRecord) => Description = (test) => describe(file, test),
): Description[] {
  const { path, project } = file
  const top: Description[] = []
  const open = new Map<number, Description[]>()
  for (const test of tests) {
    let siblings = top
    for (const index of test.suites ?? []) {
      let children = open.get(index)
      if (!children) {
        open.set(index, (children = []))
        const { titles = [], tags } = file.suites?.[index] ?? {}
        siblings.push(Description.suite(path, titles, { project, tags, children }))
      }
      siblings = children
    }
    siblings.push(leafOf(test))
  }
  return top.length > 0 ? [describe(file).withChildren(top)] : []
}

/** The file with just the tests and errors that would run. */
export function runningTree(file: FileRecord): Description[] {
  if (file.isCollected) return treeOf(file, file.tests.filter(willRun))
  const [fault] = file.outcome?.faults ?? []
  if (fault)
    throw new TestFilterError(`cannot collect ${describe(file).selector}: ${fault.message}`)
  return []
}
