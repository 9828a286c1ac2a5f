import fc from 'fast-check'
import { expect, test } from 'vitest'
import { configShape, jsonSchema } from '../../src/config/definition.js'
import { check } from '../../src/config/shape.js'
import { law } from '../support/fuzz.js'

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
const typeOf = (value: unknown) =>
  value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value

/** The keywords of draft 7 that the schema uses. Any other one fails the test. */
function conforms(schema: any, value: unknown): boolean {
  if (typeof schema === 'boolean') return schema
  const entries = isObject(value) ? Object.entries(value) : []
  const keywords: Record<string, (argument: any) => boolean> = {
    type: (type) => typeOf(value) === type,
    anyOf: (choices) => choices.some((choice: unknown) => conforms(choice, value)),
    oneOf: (choices) => choices.filter((choice: unknown) => conforms(choice, value)).length === 1,
    required: (keys) => !isObject(value) || keys.every((key: string) => key in value),
    items: (item) => !Array.isArray(value) || value.every((entry) => conforms(item, entry)),
    properties: (known) => entries.every(([key, entry]) => conforms(known[key] ?? true, entry)),
    additionalProperties: (other) =>
      entries.every(([key, entry]) => key in (schema.properties ?? {}) || conforms(other, entry)),
  }
  return Object.entries(schema).every(
    ([keyword, argument]) =>
      ['$schema', 'title', 'description'].includes(keyword) || keywords[keyword]!(argument),
  )
}

function isValid(config: unknown) {
  let complaints = 0
  check(configShape, config, [], () => complaints++)
  return complaints === 0
}

const schema = JSON.parse(JSON.stringify(jsonSchema()))

test.each([
  [{ $schema: 'x', rules: ['a', { failing: 'b', error: 'c', issue: 1 }], never: 'a' }, true],
  [{ filters: ['a', { use: 'b', options: { c: 1 } }], order: { files: 'a' } }, true],
  [{ profiles: { a: { strict: true, assignTags: { b: ['c'] } } }, rules: null }, true],
  [{ rulez: [] }, false],
  [{ rules: [{ include: 'a', exclude: 'b' }] }, false],
  [{ rules: [{ exclude: null }] }, false],
  [{ filters: [{ options: {} }] }, false],
  [{ profiles: { a: { profiles: {} } } }, false],
])('the schema and the validator both find %j valid: %s', (config, expected) => {
  expect([conforms(schema, config), isValid(config)]).toEqual([expected, expected])
})

const scalar = fc.constantFrom('a', 'b', 1, true, null)
const mappingOf = (keys: string[], value: fc.Arbitrary<unknown>) =>
  fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 2 })
const inner = fc.oneof(
  scalar,
  mappingOf(['exclude', 'failing', 'expires', 'when', 'use', 'options', 'strict'], scalar),
)
const value = fc.oneof(scalar, fc.array(inner, { maxLength: 2 }), mappingOf(['files', 'x'], inner))

law(
  'they agree on any data',
  [mappingOf([...Object.keys(schema.properties), 'x'], value)],
  (config) => {
    expect(conforms(schema, config)).toBe(isValid(config))
  },
)

test('the schema describes every key to an editor', () => {
  const { $schema: _, ...keys } = schema.properties
  for (const key of Object.values(keys)) expect(key).toHaveProperty('description')
})
