/** Titles of tests, and objects whose keys are the titles of suites. */
export type Outline = (string | { [suite: string]: Outline })[]

/** A test file in which each test passes, and logs its path and titles joined by " > ". */
export function sourceOf(path: string, outline: Outline): string {
  const lines = (nodes: Outline, above: string[]): string[] =>
    nodes.flatMap((node) =>
      typeof node === 'string'
        ? `test(${JSON.stringify(node)}, () => { ran(${JSON.stringify([...above, node].join(' > '))}) })`
        : Object.entries(node).flatMap(([title, inner]) => [
            `describe(${JSON.stringify(title)}, () => {`,
            ...lines(inner, [...above, title]),
            '})',
          ]),
    )
  return `${lines(outline, [path]).join('\n')}\n`
}

/** Runs before each test file. It logs that the file is being loaded, and gives it `ran`. */
export function setupSource(runner: 'jest' | 'vitest', log: string): string {
  return `${runner === 'jest' ? "const { appendFileSync } = require('node:fs')" : "import { appendFileSync } from 'node:fs'"}
const log = (entry) => appendFileSync(${JSON.stringify(log)}, JSON.stringify(entry) + '\\n')
globalThis.ran = (name) => { log({ ran: name }) }
log({ loaded: ${runner === 'jest' ? 'expect.getState().testPath' : '__vitest_worker__.filepath'} })
`
}

/** In two parts, or Vitest would take it for a tag of the file that spells it. */
export const MODULE_TAG = ['@module', 'tag'].join('-')
