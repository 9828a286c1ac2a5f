import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir, userInfo } from 'node:os'
import { join, resolve } from 'node:path'
import { cleanEnv } from './process.js'

export const REPOSITORY = resolve(import.meta.dirname, '../../../..')

/** Outside the checkout, so that nothing resolves to the workspace's own packages. */
export const WORK = join(realpathSync(tmpdir()), `testfilter-e2e-${userInfo().uid}`)

export function npm(args: string[], cwd: string): string {
  return execFileSync('npm', args, { cwd, env: cleanEnv(), encoding: 'utf8', stdio: 'pipe' })
}

/** A folder whose node_modules holds these packages. It is kept for later runs. */
export function installed(dependencies: Record<string, string>): string {
  const manifest = JSON.stringify({ private: true, dependencies })
  const folder = join(WORK, createHash('sha256').update(manifest).digest('hex').slice(0, 12))
  if (existsSync(folder)) return folder
  mkdirSync(WORK, { recursive: true })
  const draft = mkdtempSync(`${folder}-`)
  try {
    writeFileSync(join(draft, 'package.json'), manifest)
    npm(['install', '--no-audit', '--no-fund', '--no-package-lock'], draft)
    if (!existsSync(folder)) renameSync(draft, folder)
  } finally {
    rmSync(draft, { recursive: true, force: true })
  }
  return folder
}

export function ourDependencies(): Record<string, string> {
  return JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8')).dependencies
}

/** Packs what has been built, and gives the tarball's path. */
export function pack(destination: string): string {
  const output = npm(
    ['pack', '--ignore-scripts', '--silent', '--pack-destination', destination],
    REPOSITORY,
  )
  return join(destination, output.trim().split('\n').at(-1)!)
}

export function unpack(tarball: string, folder: string): void {
  mkdirSync(folder, { recursive: true })
  execFileSync('tar', ['-xzf', tarball, '-C', folder, '--strip-components=1'])
}
