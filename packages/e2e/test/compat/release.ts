// Reads the files of the first release, and compares today's results with them.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import type { Project } from '../harness/index.js'

const FOLDER = join(import.meta.dirname, '0.1.0')
const PROJECT = '<project>'

/** Fields that hold sentences for people, which may be reworded. */
const SENTENCES = ['message', 'reason', 'why', 'leftAlone', 'failure']

/** A file that a user wrote. */
export function given(name: string): string {
  return readFileSync(join(FOLDER, 'given', name), 'utf8')
}

/** A file that the release wrote. `make` is only called to record it. */
export async function written(project: Project, name: string, make: () => Promise<string>) {
  const file = join(FOLDER, project.site.runner, name)
  if (process.env.E2E_RECORD) writeFileSync(file, (await make()).replaceAll(project.root, PROJECT))
  return readFileSync(file, 'utf8').replaceAll(PROJECT, project.root)
}

/** Expects today's JSON to hold each field that the release gave, with the same value. */
export async function expectAsReleased(project: Project, name: string, today: string | object) {
  const text = typeof today === 'string' ? today : `${JSON.stringify(today, undefined, 2)}\n`
  const released = JSON.parse(await written(project, name, async () => text), loosen)
  expect(JSON.parse(text), name).toMatchObject(released)
}

function loosen(this: object, key: string, value: unknown) {
  if (key === 'notes') return expect.any(Array)
  const isUsersText = key === 'reason' && 'effect' in this
  return SENTENCES.includes(key) && typeof value === 'string' && !isUsersText
    ? expect.any(String)
    : value
}
