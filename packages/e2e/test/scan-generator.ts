import fc from 'fast-check'

/** How a runner's files import and export, and what else they may use. */
interface Dialect {
  api: string
  take: (name: string, from: string, as: string) => string
  give: (name: string, value: string) => string
  declarers: string[]
  suites: string[]
}

const DIALECTS: Record<'jest' | 'vitest', Dialect> = {
  jest: {
    api: '@jest/globals',
    take: (name, from, as) => `const { ${name}: ${as} } = require('${from}')`,
    give: (name, value) => `exports.${name} = ${value}`,
    declarers: ['test.concurrent'],
    suites: [],
  },
  vitest: {
    api: 'vitest',
    take: (name, from, as) => `import { ${name} as ${as} } from '${from}'`,
    give: (name, value) => `const given = ${value}; export { given as ${name} }`,
    declarers: ['test.extend({})', 'test.skipIf(false)', 'test.runIf(true).concurrent'],
    suites: ['suite', 'describe.skipIf(false)'],
  },
}

const WORDS = ['adds', 'a b', 'é', 'e\u0301', '😀', '"', "'", '\\', '*', '>', '#', '1', '%', '$']
const PLACEHOLDERS = [
  '%s',
  '%d',
  '%i',
  '%f',
  '%j',
  '%o',
  '%p',
  '%#',
  '%$',
  '%%',
  '$a',
  '$b',
  '$0',
  '$#',
  '$a.x',
]
const CELLS = [
  '1',
  '20',
  '-3',
  '1.5',
  'true',
  'null',
  "'x'",
  "'x y'",
  "'%s'",
  "'$a'",
  "''",
  '[1]',
  '{ x: 1 }',
]

/** One test file, with the modules that it needs. */
class Case {
  readonly files: Record<string, string> = {}
  readonly #top: string[] = []
  readonly #body: string
  #names = 0

  constructor(
    readonly id: string,
    readonly dialect: Dialect,
    readonly random: () => number,
  ) {
    this.#body = `() => { ran('${id}') }`
    const code = this.#placed(this.#placed(this.#declaration()))
    this.files[`${id}.test.js`] = [
      ...this.#top,
      `test('plain', () => { ran('plain') })`,
      code,
    ].join(';\n')
  }

  #pick<T>(...choices: T[]): T {
    return choices[this.random() % choices.length]!
  }

  #oneOf(...choices: (() => string)[]): string {
    return this.#pick(...choices)()
  }

  #some(make: () => string): string[] {
    return Array.from({ length: this.#pick(1, 2, 3) }, make)
  }

  #define(value: string, keyword = 'const'): string {
    const name = `name${this.#names++}`
    this.#top.push(`${keyword} ${name} = ${value}`)
    return name
  }

  #take(name: string, from: string): string {
    const local = `name${this.#names++}`
    this.#top.push(this.dialect.take(name, from, local))
    return local
  }

  /** Puts a value in a module of its own, perhaps behind a second one. */
  #imported(value: string, name = 'value'): string {
    const { take, give } = this.dialect
    const module = (source: string) => {
      const file = `${this.id}-${this.#names++}.js`
      this.files[file] = source
      return `./${file}`
    }
    const near = module(give(name, value))
    const from = this.#oneOf(
      () => near,
      () => module(`${take(name, near, 'taken')};\n${give(name, 'taken')}`),
    )
    return this.#take(name, from)
  }

  /** An expression for this text. */
  #spelled(text: string): string {
    const chars = Array.from(text)
    const cut = this.random() % chars.length
    const [head, tail] = [chars.slice(0, cut), chars.slice(cut)].map((part) =>
      JSON.stringify(part.join('')),
    )
    const literal = JSON.stringify(text)
    return this.#oneOf(
      () => literal,
      () => literal,
      () => `'${chars.map((char) => `\\u{${char.codePointAt(0)!.toString(16)}}`).join('')}'`,
      () => `${head} + ${tail}`,
      () => `${head} + String(${tail})`,
      () => `\`\${${this.#define(head!)}}\${${tail}}\``,
      () => `\`\${${this.#define(head!, 'let')}}\${${tail}}\``,
      () => `[${head}, ${tail}].join('')`,
      () => `${this.#imported(head!)} + ${tail}`,
    )
  }

  /** The id comes first and last, so that a shape which fits another file's title hides no loss. */
  #title(parts: string[]): string {
    const middle = this.#some(() => this.#pick(...parts) + this.#pick(' ', ' ', ', ', ''))
    return this.#spelled(`${this.id} ${middle.join('')} ${this.id}`)
  }

  #table(): string {
    const cell = () => this.#pick(...CELLS)
    const list = () => `[${cell()}, ${cell()}]`
    const record = () => `{ a: ${cell()}, b: ${cell()} }`
    const rows = `[${this.#some(this.#pick(cell, list, list, record)).join(', ')}]`
    return this.#oneOf(
      () => `(${rows})`,
      () => `(${rows})`,
      () => `(${this.#define(rows)})`,
      () => `(${this.#imported(rows)})`,
      () => `\`\n a | b\n \${${cell()}} | \${${cell()}}\n\``,
      () => {
        const name = this.#define('[[7, 8]]')
        this.#top.push(`${name}.push([9, 10])`)
        return `(${name})`
      },
    )
  }

  #declarer(): string {
    const direct = this.#pick(
      'test',
      'it',
      'globalThis.it',
      "globalThis['test']",
      ...this.dialect.declarers,
    )
    return this.#oneOf(
      () => direct,
      () => direct,
      () => this.#define(direct),
      () => this.#take('it', this.dialect.api),
      () => `(process.pid ? ${direct} : test.skip)`,
      () => this.#imported(direct, this.#pick('test', 'value')),
      () => `${this.#define(`{ spec: ${direct} }`)}.spec`,
    )
  }

  #declaration(): string {
    const wrapper = `(title, body) => test('my ' + title, body)`
    const call = (callee: string, parts = WORDS) =>
      `${callee}(${this.#title(parts)}, ${this.#body})`
    const expanded = () => call(`${this.#declarer()}.each${this.#table()}`, PLACEHOLDERS)
    return this.#oneOf(
      () => call(this.#declarer()),
      () => call(this.#declarer()),
      expanded,
      expanded,
      expanded,
      () => call(this.#define(wrapper)),
      () => call(this.#imported(wrapper)),
      () => `${this.#imported(`() => it('${this.id} hidden', ${this.#body})`)}()`,
    )
  }

  #placed(code: string): string {
    const suite = () => this.#pick('describe', 'globalThis.describe', ...this.dialect.suites)
    return this.#oneOf(
      () => code,
      () => `${suite()}(${this.#title(WORDS)}, () => { ${code} })`,
      () => `${suite()}(${this.#title(WORDS)}, ${this.#define(`() => { ${code} }`)})`,
      () => `describe.each${this.#table()}(${this.#title(PLACEHOLDERS)}, () => { ${code} })`,
      () => `${this.#define(`function () { ${code} }`)}()`,
      () => `${this.#imported('(run) => run()')}(() => { ${code} })`,
      () => `[0].forEach(() => { ${code} })`,
      () => `for (const n of [0]) if (n === 0) { ${code} }`,
    )
  }
}

/** Test files that each declare a test titled "plain", and others in a way that the seed picks.
 * Those others log the id that names their file. */
export function generateFiles(options: {
  runner: keyof typeof DIALECTS
  seed: number
  count: number
}): Record<string, string> {
  const { runner, seed, count } = options
  const streams = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed, numRuns: count })
  const cases = streams.map(
    (stream, index) => new Case(`g${index}`, DIALECTS[runner], () => stream.next().value),
  )
  return Object.fromEntries(cases.flatMap(({ files }) => Object.entries(files)))
}
