import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { inChild, project, WITH_CHILD } from '../support/project.js'

const MEBIBYTE = 1024 * 1024
const aliases = Array.from(
  { length: 12 },
  (_, level) => `- &a${level + 1} [${`*a${level}, `.repeat(9)}]`,
)

describe('under a cap on memory and time', WITH_CHILD, () => {
  test.each([32 * MEBIBYTE + 1, 1500 * MEBIBYTE])('a file of %d bytes is refused', async (size) => {
    const root = project({ '.testfilterrc': '' })
    truncateSync(join(root, '.testfilterrc'), size)
    const [message, kilobytes] = await inChild(
      root,
      'return [await refusal(), process.resourceUsage().maxRSS]',
    )
    expect(message).toContain('limit of 32 MiB a file')
    // Buffers lie outside the heap, so the cap does not count them.
    expect(kilobytes).toBeLessThan(1000 * 1024)
  })

  test.skipIf(process.platform === 'win32')('a list without an end is refused', async () => {
    const message = await inChild(project(), 'return refusal({ TESTFILTER_FILE: "/dev/zero" })')
    expect(message).toContain('limit of 32 MiB a file')
  })

  const configs = [
    ['a long line', () => 'a'.repeat(8 * MEBIBYTE), 'limit of 64 KiB a line'],
    ['a long comment', () => `# ${'a'.repeat(65_536)}`, 'limit of 64 KiB a line'],
    ['a long line of YAML', () => `rules: [${'a, '.repeat(MEBIBYTE)}]`, 'limit of 64 KiB a line'],
    ['a long rule in JSON', () => `["${'a'.repeat(MEBIBYTE)}"]`, 'limit of 64 KiB a line'],
    ['a long line of broken JSON', () => `["${'a",{"'.repeat(100_000)}`, 'limit of 64 KiB a line'],
    ['braces in a row', () => '{a,b}'.repeat(10_000), 'limit of 1,000 brace expansions'],
    [
      'braces in braces',
      () => `${'{a,'.repeat(15_000)}${'}'.repeat(15_000)}`,
      'limit of 1,000 brace',
    ],
    ['a wide range', () => `{1..${'9'.repeat(400)}}`, 'limit of 1,000 brace expansions'],
    ['nested parentheses', () => `tags: ${'('.repeat(60_000)}`, 'limit of 100 levels'],
    ['negations', () => `requires: { a: "${'!'.repeat(60_000)}ci" }`, 'limit of 100 levels'],
    ['nested repeats', () => '*(*(a))b', 'unbounded time'],
    ['aliases of aliases', () => ['- &a0 [x]', ...aliases].join('\n'), 'Excessive alias count'],
    ['nested YAML', () => `rules: ${'['.repeat(30_000)}`, 'nested YAML:1:'],
    ['millions of errors', () => '>\n'.repeat(10 * MEBIBYTE), 'more than 200 errors'],
  ] as const

  test('each excess in a config is refused by name, in a message of modest size', async () => {
    const messages = await inChild(
      project(Object.fromEntries(configs.map(([name, content]) => [name, content()]))),
      `const messages = {}
       for (const name of ${JSON.stringify(configs.map(([name]) => name))}) {
         messages[name] = await refusal({ TESTFILTER_CONFIG: name })
       }
       return messages`,
    )
    for (const [name, , limit] of configs) {
      expect(messages[name], name).toContain(limit)
      expect(messages[name], name).toMatch(/^testfilter: /)
      expect(messages[name].length, name).toBeLessThan(50_000)
    }
  })

  test('a file of the greatest size is read', async () => {
    const root = project({ '.testfilterrc': '!a'.padStart(32 * MEBIBYTE, `${' '.repeat(31)}\n`) })
    expect(await inChild(root, 'return (await load()).rules[0].place.line')).toBe(MEBIBYTE)
  })

  test('no pattern backtracks without bound', async () => {
    const lines = [
      `${'*a'.repeat(100)}*b`,
      `${'*?'.repeat(100)}b`,
      `${'*[a]'.repeat(50)}b`,
      '*(a)*(a)*(a)b',
      `${'**/a/'.repeat(40)}b`,
      `* > ${'*a'.repeat(1000)}*b*`,
      `* > ${'** > a > '.repeat(40)}b`,
      `a${' '.repeat(60_000)}b${'='.repeat(1000)}`,
      `${'{'.repeat(30_000)}b`,
    ]
    const hits = await inChild(
      project({ '.testfilterrc': lines.join('\n') }),
      `const { RuleIndex } = await core('rules/rule-index')
       const { rules } = await load()
       const file = new RuleIndex(rules).forFile('a/'.repeat(80) + 'a'.repeat(255))
       return [rules.length, file.hits([...Array(80).fill('a'), 'a'.repeat(60000)]).length, file.hits(['a'.repeat(60000)]).length]`,
    )
    expect(hits).toEqual([lines.length, 0, 0])
  })
})
