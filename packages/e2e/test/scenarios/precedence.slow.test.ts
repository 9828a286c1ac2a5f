import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { scenario, sorted, type Outline } from '../harness/index.js'

const { tests, cases } = JSON.parse(
  readFileSync(new URL('../../../core/test/rules/precedence.json', import.meta.url), 'utf8'),
)

const outlines: Record<string, Outline> = {}
for (const name of Object.values<string>(tests)) {
  const [path, ...titles] = name.split(' > ')
  let level = (outlines[path] ??= [])
  for (const title of titles.slice(0, -1)) {
    let suite = level.find((node) => typeof node === 'object' && title in node)
    if (!suite) level.push((suite = { [title]: [] }))
    level = suite[title]
  }
  level.push(titles.at(-1)!)
}

// The core's tests try every order of the lines. Here they stand in the reverse of the written one.
const lines = (rules: string[] = []) => rules.toReversed().join('\n')

for (const { name, rules, local, selection, run: wanted } of cases) {
  const files = { ...outlines, '.testfilterrc': lines(rules), '.testfilterrc.local': lines(local) }
  scenario(`precedence: ${name}`, { files, vitest: { isolate: false } }, async (project) => {
    const run = await project.select(lines(selection))
    expect(sorted(run.ran)).toEqual(sorted(wanted.map((key: string) => tests[key])))
    expect(run.code).toBe(wanted.length > 0 ? 0 : 1)
  })
}
