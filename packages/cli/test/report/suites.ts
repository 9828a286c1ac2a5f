import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import fc from 'fast-check'
import { onTestFinished } from 'vitest'
import type { Node, Suite } from '../support/drive.js'

/** A folder with these files, for the length of one test. */
export function folderWith(files: Record<string, string | object> = {}): string {
  const root = realpathSync.native(mkdtempSync(join(tmpdir(), 'reports-')))
  onTestFinished(() => rmSync(root, { recursive: true }))
  write(root, { 'package.json': { name: 'shop' }, ...files })
  return root
}

export function write(root: string, files: Record<string, string | object>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), typeof content === 'string' ? content : JSON.stringify(content))
  }
}

const PATHS = ['src/a.test.js', 'src/b.test.js', 'src/deep/c.test.js', 'lib/d.test.js', 'e.test.js']
const title = fc.constantFrom('adds', 'pays', 'Cart', 'añade', 'x y')
const leaf: fc.Arbitrary<Node> = fc.oneof(
  title,
  title,
  fc.record({ test: title, fails: fc.constantFrom('boom', 'two\nlines') }),
  fc.record({ test: title, idle: fc.constant(true) }),
  fc.constant({ error: 'no database' }),
)
const node = fc.oneof(leaf, fc.record({ suite: title, of: fc.array(leaf, { maxLength: 3 }) }))

export const suites: fc.Arbitrary<Suite> = fc.dictionary(
  fc.constantFrom(...PATHS, 'web:src/a.test.js', 'web:lib/d.test.js'),
  fc.array(node, { minLength: 1, maxLength: 4 }),
  { minKeys: 1, noNullPrototype: true },
)

export const selectors = fc
  .tuple(
    fc.constantFrom(...PATHS, 'src', '*', '<rootDir>/lib', 'src/{a,b}.test.js', 'gone.test.js'),
    fc.constantFrom(
      '',
      '',
      ' > adds',
      ' > ** > pays',
      ' > Cart',
      ' > a*',
      ' > addz',
      ' > initializationError',
    ),
  )
  .map((parts) => parts.join(''))

export const ruleLists = fc.array(
  fc
    .tuple(
      fc.constantFrom('exclude', 'exclude', 'include', 'failing', 'flaky'),
      selectors,
      fc.record(
        {
          when: fc.constantFrom('jest', 'vitest', 'project=web'),
          expires: fc.constantFrom('2020-01-01', '2999-01-01'),
          owner: fc.constant('payments'),
          reason: fc.constant('Needs a server.'),
        },
        { requiredKeys: [] },
      ),
    )
    .map(([effect, selector, notes]) => ({ [effect]: selector, ...notes })),
  { maxLength: 5 },
)
