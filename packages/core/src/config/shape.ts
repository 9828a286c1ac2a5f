// Validates the config. Every run would pay for a library's load: valibot 12 ms, ajv 55, zod 80.
import { suggestChoice } from '../platform/suggest.js'
import type { KeyPath } from '../rules/rule.js'

/** The key path of the value that is being checked. It is changed in place, to keep long lists quick. */
type Trail = (string | number)[]

type Complain = (at: KeyPath, part: 'key' | 'value', message: string, fix?: string) => void

/** One definition of a value, which gives its validation, its JSON Schema and its type. */
export interface Shape<T> {
  /** Completes "must be …". */
  readonly expected: string
  /** Absent for code, which JSON cannot hold. */
  readonly schema?: object
  /** Whether the value is of this kind, whatever is wrong inside it. */
  fits(value: unknown): boolean
  /** A value that fits, less its bad parts, so that the rest can be checked further. */
  clean(value: unknown, at: Trail, complain: Complain): T
}

export type TypeOf<S> = S extends Shape<infer T> ? T : never

/** Validates a value, and gives its valid parts. `complain` hears of each other part. */
export function check<T>(
  shape: Shape<T>,
  value: unknown,
  at: Trail,
  complain: Complain,
): T | undefined {
  if (shape.fits(value)) return shape.clean(value, at, complain)
  const key = at.findLast((step) => typeof step === 'string')
  const subject = key === undefined ? 'the content' : `"${key}"`
  const entry = typeof at.at(-1) === 'number' ? 'an entry of ' : ''
  const isScalar = typeof value === 'number' || typeof value === 'boolean'
  const fix = isScalar && shape.fits(String(value)) ? 'put quotes around it' : undefined
  complain(at, 'value', `${entry}${subject} must be ${shape.expected}, not ${kindOf(value)}`, fix)
  return undefined
}

function checkPart<T>(
  shape: Shape<T>,
  value: unknown,
  at: Trail,
  step: string | number,
  complain: Complain,
): T | undefined {
  at.push(step)
  const checked = check(shape, value, at, complain)
  at.pop()
  return checked
}

function kindOf(value: unknown): string {
  if (value === null || value === undefined) return 'empty'
  if (Array.isArray(value)) return 'a list'
  if (typeof value === 'string') return 'text'
  return typeof value === 'object' ? 'a mapping' : `a ${typeof value}`
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return (
    Object.prototype.toString.call(value) === '[object Object]' && !('then' in (value as object))
  )
}

/** A shape without parts, such as a string. */
export function leaf<T>(
  expected: string,
  fits: (value: unknown) => boolean,
  schema?: object,
): Shape<T> {
  return { expected, schema, fits, clean: (value: unknown): T => value as T }
}

function primitive<T>(expected: string, type: 'string' | 'number' | 'boolean'): Shape<T> {
  return leaf(expected, (value) => typeof value === type, { type })
}

export const text: Shape<string> = primitive('text', 'string')
export const number: Shape<number> = primitive('a number', 'number')
export const flag: Shape<boolean> = primitive('true or false', 'boolean')

/** The same shape, with a description for the JSON Schema. */
export function described<T>(description: string, shape: Shape<T>): Shape<T> {
  return { ...shape, schema: { description, ...shape.schema } }
}

/** A list of one shape. A bad entry leaves a hole, so that the others keep their positions. */
export function list<T>(item: Shape<T>): Shape<readonly T[]> {
  return {
    expected: 'a list',
    schema: { type: 'array', items: item.schema },
    fits: Array.isArray,
    clean(value: unknown, at: Trail, complain: Complain): T[] {
      const items: T[] = []
      const given = value as unknown[]
      for (let index = 0; index < given.length; index++) {
        const checked = checkPart(item, given[index], at, index, complain)
        if (checked !== undefined) items[index] = checked
      }
      return items
    },
  }
}

/** A shape that takes the first of these that fits. */
export function either<const Shapes extends readonly Shape<unknown>[]>(
  ...shapes: Shapes
): Shape<TypeOf<Shapes[number]>> {
  type Value = TypeOf<Shapes[number]>
  const fitting = (value: unknown): Shape<unknown> | undefined =>
    shapes.find((shape) => shape.fits(value))
  const writable = shapes.filter(({ schema }) => schema)
  return {
    expected: writable.map(({ expected }) => expected).join(' or '),
    schema:
      writable.length === 1 ? writable[0]?.schema : { anyOf: writable.map(({ schema }) => schema) },
    fits: (value: unknown): boolean => fitting(value) !== undefined,
    clean: (value: unknown, at: Trail, complain: Complain): Value =>
      fitting(value)?.clean(value, at, complain) as Value,
  }
}

/** A mapping whose keys the user chooses. */
export function dictionary<T>(item: Shape<T>): Shape<Readonly<Record<string, T>>> {
  return {
    expected: 'a mapping',
    schema: { type: 'object', additionalProperties: item.schema },
    fits: isMapping,
    clean: (value: unknown, at: Trail, complain: Complain): Record<string, T> =>
      Object.fromEntries(
        Object.entries(value as object).flatMap(([key, entry]) => {
          const checked = checkPart(item, entry, at, key, complain)
          return checked === undefined ? [] : [[key, checked]]
        }),
      ),
  }
}

function orEmpty(schema: object | undefined): object {
  const { description, ...rest }: { description?: string } = schema ?? {}
  return { description, anyOf: [rest, { type: 'null' }] }
}

type Fields = Record<string, Shape<unknown>>
export type MappingOf<F extends Fields> = { readonly [Key in keyof F]?: TypeOf<F[Key]> }

/** A mapping with known keys, of which exactly one must be from `oneOf`, if that is given. */
export function mapping<F extends Fields>(
  fields: F,
  oneOf: readonly string[] = [],
): Shape<MappingOf<F>> {
  // A key with nothing after it, as when all its entries are commented out, counts as absent.
  const properties = Object.entries(fields).map(
    ([key, { schema }]) => [key, oneOf.includes(key) ? schema : orEmpty(schema)] as const,
  )
  return {
    expected: 'a mapping',
    schema: {
      type: 'object',
      properties: Object.fromEntries(properties),
      additionalProperties: false,
      ...(oneOf.length > 0 && { oneOf: oneOf.map((key) => ({ required: [key] })) }),
    },
    fits: isMapping,
    clean(value: unknown, at: Trail, complain: Complain): MappingOf<F> {
      const cleaned: Record<string, unknown> = {}
      const given = value as Record<string, unknown>
      let hasUnknownKey = false
      let chosen = 0
      for (const key of Object.keys(given)) {
        const entry = given[key]
        if (entry !== undefined && oneOf.includes(key)) chosen++
        const field = Object.hasOwn(fields, key) ? fields[key] : undefined
        if (!field) {
          hasUnknownKey = true
          const fix = /[>#/]/.test(key)
            ? 'put quotes around a rule that has ": " in it'
            : suggestChoice(key, Object.keys(fields))
          complain([...at, key], 'key', `unknown key "${key}"`, fix)
        } else if (entry !== undefined && (entry !== null || oneOf.includes(key))) {
          const checked = checkPart(field, entry, at, key, complain)
          if (checked !== undefined) cleaned[key] = checked
        }
      }
      if (chosen === 1) return cleaned as MappingOf<F>
      const [first, second] = oneOf.filter((key) => given[key] !== undefined)
      if (second !== undefined) {
        const message = `"${second}" cannot stand beside "${first}"`
        complain([...at, second], 'key', message, 'write two entries')
      } else if (first === undefined && oneOf.length > 0 && !hasUnknownKey) {
        complain(at, 'value', `this entry needs ${oneOf.map((key) => `"${key}"`).join(' or ')}`)
      }
      return cleaned as MappingOf<F>
    },
  }
}
