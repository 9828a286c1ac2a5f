// Reads the files of each release, and compares today's results with them.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect } from 'vitest'
import type { Project } from '../harness/index.js'

const PROJECT = '<project>'

/** Fields that hold sentences for people, which may be reworded. */
const SENTENCES = ['message', 'reason', 'why', 'leftAlone', 'failure']

/** Fields whose values depend on the moment, the machine or a version. */
const VARYING = /duration$|^(stack|runnerVersion|platform|arch|node|ci|day|dealing)$/i

class Release {
  constructor(private readonly name: string) {}

  /** A file that a user wrote. */
  given(name: string): string {
    return readFileSync(join(import.meta.dirname, this.name, 'given', name), 'utf8')
  }

  /** A file that the release wrote. `make` is only called to record it. */
  async written(project: Project, name: string, make: () => Promise<string>) {
    const file = join(import.meta.dirname, this.name, project.site.runner, name)
    if (process.env.E2E_RECORD === this.name) {
      mkdirSync(dirname(file), { recursive: true })
      writeFileSync(file, (await make()).replaceAll(project.root, PROJECT))
    }
    return readFileSync(file, 'utf8').replaceAll(PROJECT, project.root)
  }

  /** Expects today's JSON to hold each field that the release gave, with the same value. */
  async expectSame(project: Project, name: string, today: string | object) {
    const text = typeof today === 'string' ? today : `${JSON.stringify(today, undefined, 2)}\n`
    const released = JSON.parse(
      inOrder(await this.written(project, name, async () => text)),
      loosen,
    )
    expect(JSON.parse(inOrder(text)), `${name} of ${this.name}`).toMatchObject(released)
  }
}

export const first = new Release('0.1.0')
export const second = new Release('2bc3dc8')

/** Compares one result with what each release gave. */
export async function expectAsReleased(project: Project, name: string, today: string | object) {
  for (const release of [first, second]) await release.expectSame(project, name, today)
}

/** Sorts a report's files, which a release listed as the runner happened to find them. */
function inOrder(text: string): string {
  const { reasons, ...json } = JSON.parse(text)
  const byPath = (a: { path: string }, b: { path: string }) => a.path.localeCompare(b.path)
  for (const key of ['leftOut', 'files'])
    if (Array.isArray(json[key]) && json[key][0]?.path) json[key].sort(byPath)
  return JSON.stringify(json, (key, value) =>
    key === 'leftOut' && typeof value === 'number' && reasons ? reasons[value] : value,
  )
}

function loosen(this: object, key: string, value: unknown) {
  if (key === 'notes') return expect.any(Array)
  if (VARYING.test(key) && value !== null) return expect.any(value!.constructor)
  const isUsersText = key === 'reason' && 'effect' in this
  return SENTENCES.includes(key) && typeof value === 'string' && !isUsersText
    ? expect.any(String)
    : value
}
