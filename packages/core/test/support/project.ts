import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { onTestFinished } from 'vitest'
import { loadSettings, type SettingsRequest } from '../../src/config/settings.js'
import { TestFilterError } from '../../src/platform/errors.js'
import { ruleText, type Rule } from '../../src/rules/rule.js'

export type Files = Record<string, string | Uint8Array>

/** A repository that lasts as long as the test. */
export function project(files: Files = {}) {
  const root = realpathSync.native(mkdtempSync(join(tmpdir(), 'testfilter-')))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))
  mkdirSync(join(root, '.git'))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  return root
}

export function settingsAt(runnerRoot: string, request: Partial<SettingsRequest> = {}) {
  return loadSettings({ runnerRoot, env: {}, options: [], files: new Set(), ...request })
}

export function settingsOf(files: Files, env: Record<string, string> = {}) {
  return settingsAt(project(files), { env })
}

/** The message with which a settings is refused. */
export async function refusalOf(settings: Promise<unknown>) {
  const error = await settings.then(
    () => new Error('the configuration was accepted'),
    (thrown: unknown) => thrown,
  )
  if (error instanceof TestFilterError) return error.message
  throw error
}

export function texts(rules: readonly Rule[] | undefined) {
  return rules?.map(ruleText)
}

export const LIB = new URL('../../lib/', import.meta.url).href

/**
 * Runs the body of an async function in plain Node, on the built core, and gives its result.
 * A child that outgrows its heap or its time is killed, which fails the test.
 */
export async function inChild(cwd: string, body: string) {
  const script = `
    const core = (name) => import(${JSON.stringify(LIB)} + name + '.js')
    const root = process.cwd()
    const load = async (env = {}) =>
      (await core('config/settings')).loadSettings({ runnerRoot: root, env, options: [], files: new Set() })
    const refusal = (env) => load(env).then(() => 'accepted', (error) => error.stack)
    console.log(JSON.stringify((await (async () => { ${body} })()) ?? null))`
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--max-old-space-size=200', '--input-type=module', '--eval', script],
    { cwd, env: { TMPDIR: cwd }, timeout: 50_000, killSignal: 'SIGKILL' },
  )
  return JSON.parse(stdout)
}

/** For tests that start a child: longer than the child may live. */
export const WITH_CHILD = { timeout: 60_000 }
