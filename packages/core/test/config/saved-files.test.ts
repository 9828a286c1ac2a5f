import { describe, expect, test } from 'vitest'
import { nameRule } from '../../src/rules/rule.js'
import { inChild, settingsOf, project, texts, WITH_CHILD } from '../support/project.js'
import { testOf, hitsOf } from '../support/rules.js'

const utf16 = (text: string) => Buffer.from(text, 'utf16le')

const WAYS: Record<string, (text: string) => string | Uint8Array> = {
  'UTF-8': (text) => text,
  'UTF-8 with a BOM': (text) => `\ufeff${text}`,
  'UTF-16, as PowerShell writes': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16 big-endian': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a BOM': utf16,
  'Windows-1252': (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'decomposed accents': (text) => text.normalize('NFD'),
  'blanks at the ends of lines': (text) => text.replaceAll('\n', ' \t\n'),
  'no last line end': (text) => text.trimEnd(),
}

const SELECTOR = 'src/café.test.ts > coûte 5 €'
const WANTED = testOf(SELECTOR)

describe.each(Object.entries(WAYS))('%s', (_, save) => {
  test.each([
    ['.testfilterrc', `# why\n!${SELECTOR}\n`],
    ['.testfilterrc', `# c\nrules:\n  - exclude: ${SELECTOR} # why\n`],
    ['.testfilterrc.json', `{ "rules": [\n{ "exclude": "${SELECTOR}", "reason": "why" }\n] }\n`],
    [
      'package.json',
      `{ "testfilter": { "rules": [\n{ "exclude": "${SELECTOR}", "reason": "why" }\n] } }\n`,
    ],
  ])('%s: %j', async (name, text) => {
    const line = text.split('\n').findIndex((one) => one.includes(SELECTOR)) + 1
    const { rules } = await settingsOf({ [name]: save(text) })
    expect(rules.map((rule) => nameRule(rule).normalize())).toEqual([
      `!${SELECTOR} (${name}:${line}; why)`,
    ])
    expect(hitsOf([...rules], WANTED)).toHaveLength(1)
  })

  test('a list', async () => {
    const list = save(`\n  ${SELECTOR.replace('/', '\\')} = yes\n\n`)
    const { selection = [] } = await settingsOf({ list }, { TESTFILTER_FILE: 'list' })
    expect(hitsOf([...selection], WANTED)).toHaveLength(1)
  })

  test('the names of profiles and files', async () => {
    const config = save("profiles:\n  été:\n    ruleFiles: ['listes\\été.txt']\n")
    const settings = await settingsOf(
      { '.testfilterrc': config, 'listes/été.txt': '!a' },
      { TESTFILTER_PROFILE: 'été' },
    )
    expect(texts(settings.rules)).toEqual(['!a'])
  })
})

test('a script reads the same in each way', WITH_CHILD, async () => {
  const starts = { cjs: 'module.exports =', mjs: 'export default', ts: 'export default' }
  const files = Object.values(WAYS).flatMap((save, index) =>
    Object.entries(starts).map(([extension, start]) => [
      `${index}.${extension}`,
      save(`// why\n${start} {\n  rules: ['!${SELECTOR}'],\n}\n`),
    ]),
  )
  const titles = await inChild(
    project(Object.fromEntries(files)),
    `const titles = []
     for (const name of ${JSON.stringify(files.map(([name]) => name))}) {
       titles.push((await load({ TESTFILTER_CONFIG: name })).rules[0].selector.titles)
     }
     return titles`,
  )
  expect(titles).toEqual(files.map(() => WANTED.titles))
})

test('JSON may have comments and last commas', async () => {
  const config = '// a "note\n{ /* b */ "rules": [\n\t"!src/*/a,]", // c\n\t"!b > //*",\n], }'
  const { rules } = await settingsOf({ '.testfilterrc.json': config })
  expect(rules.map(nameRule)).toEqual([
    '!src/*/a,] (.testfilterrc.json:3)',
    '!b > //* (.testfilterrc.json:4)',
  ])
})
