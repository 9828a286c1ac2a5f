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
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { cleanEnv, executable } from './process.js'

export const REPOSITORY = resolve(import.meta.dirname, '../../../..')

/** Outside the checkout, so that nothing resolves to the workspace's own packages. */
export const WORK =
  process.env.E2E_WORK ||
  join(realpathSync.native(tmpdir()), `testfilter-e2e-${process.getuid?.() ?? 'windows'}`)

export function npm(args: string[], cwd: string): string {
  return execFileSync(...executable('npm', args), {
    cwd,
    env: cleanEnv(),
    encoding: 'utf8',
    stdio: 'pipe',
  })
}

/** A folder whose node_modules holds these packages. It is kept for later runs. */
export function installed(
  dependencies: Record<string, string>,
  parent = WORK,
  flags: string[] = [],
): string {
  const manifest = JSON.stringify({ private: true, dependencies })
  const folder = join(parent, createHash('sha256').update(manifest).digest('hex').slice(0, 12))
  if (existsSync(folder)) return folder
  mkdirSync(parent, { recursive: true })
  const draft = mkdtempSync(`${folder}-`)
  try {
    writeFileSync(join(draft, 'package.json'), manifest)
    npm(['install', '--no-audit', '--no-fund', '--no-package-lock', ...flags], draft)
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

/** The files in one of npm's tarballs, by their paths in the package. Not every system has a `tar`. */
export function filesIn(tarball: string): Map<string, Buffer> {
  const BLOCK = 512
  const archive = gunzipSync(readFileSync(tarball))
  const files = new Map<string, Buffer>()
  for (let at = 0; archive[at];) {
    const field = (offset: number, length: number) =>
      archive.toString('utf8', at + offset, at + offset + length).split('\0')[0]
    const path = [field(345, 155), field(0, 100)].filter(Boolean).join('/')
    if (field(156, 1) !== '0') throw new Error(`${path} in ${tarball} is no plain file`)
    const size = Number.parseInt(field(124, 12), 8)
    at += BLOCK
    files.set(path.replace(/^package\//, ''), archive.subarray(at, at + size))
    at += Math.ceil(size / BLOCK) * BLOCK
  }
  return files
}

export function unpack(tarball: string, folder: string): void {
  for (const [path, content] of filesIn(tarball)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    // As npm does for a package's commands.
    writeFileSync(join(folder, path), content, { mode: path.endsWith('/bin.js') ? 0o755 : 0o644 })
  }
}
