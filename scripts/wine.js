// Windows' own Node, under Wine. Wine comes from Debian and Node from conda-forge, if they are missing.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'

/** It is kept for later runs. A run ends all processes in it, so two at once need a TMPDIR each. */
const PREFIX = join(realpathSync(tmpdir()), `testfilter-wine-${process.getuid?.()}`)

export const DRIVE_C = join(PREFIX, 'drive_c')

const NODE = join(DRIVE_C, 'node')

const WINE_ENV = {
  WINEPREFIX: PREFIX,
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  WINEPATH: 'C:\\node',
  LANG: 'C.UTF-8',
}

/** Installs what is missing. */
export function setUpWine() {
  if (!isOnPath('wine') || !isOnPath('ld')) installWine()
  if (existsSync(NODE)) return
  if (!isOnPath('micromamba'))
    throw new Error("Windows' Node comes from conda-forge: put micromamba on PATH")
  mkdirSync(PREFIX, { recursive: true })
  try {
    run('wineboot', '--init')
    run('wine', 'winecfg', '-v', 'win10')
  } finally {
    stopWine()
  }
  addRandomLibrary()
  installNode()
}

/**
 * Runs Node, and gives its exit code.
 *
 * @param {string[]} args
 * @param {{ cwd: string, env: Record<string, string | undefined> }} options
 * @returns {Promise<number>}
 */
export async function windowsNode(args, { cwd, env }) {
  // Node cannot write to a Unix pipe there, so it writes to a file that we follow.
  const log = join(PREFIX, `output-${process.pid}`)
  const [writing, reading] = [openSync(log, 'w'), openSync(log, 'r')]
  const child = spawn('wine', [join(NODE, 'node.exe'), ...args], {
    cwd,
    env: { ...env, ...WINE_ENV },
    stdio: ['ignore', writing, writing],
  })
  const follow = setInterval(passOn, 200, reading)
  try {
    const [code] = await once(child, 'exit')
    return code ?? 1
  } finally {
    clearInterval(follow)
    passOn(reading)
    for (const descriptor of [writing, reading]) closeSync(descriptor)
    rmSync(log)
  }
}

/** Ends every process of our prefix, and of no other. */
export function stopWine() {
  for (const flag of ['--kill', '--wait'])
    spawnSync('wineserver', [flag], { env: { ...process.env, ...WINE_ENV }, stdio: 'ignore' })
}

/** @param {number} descriptor */
function passOn(descriptor) {
  for (;;) {
    const chunk = Buffer.alloc(65_536)
    const length = readSync(descriptor, chunk)
    if (length === 0) return
    process.stdout.write(chunk.subarray(0, length))
  }
}

function installWine() {
  if (!isOnPath('apt-get')) throw new Error('install Wine and binutils, and put them on PATH')
  const sudo = process.getuid?.() === 0 ? [] : ['sudo']
  const install = ['install', '--yes', '--no-install-recommends', 'wine', 'wine64', 'binutils']
  for (const step of [['update'], install]) run(...sudo, 'apt-get', ...step)
}

/** Wine 8 lacks this library, and the runners' native modules need its one function. */
function addRandomLibrary() {
  const library = join(DRIVE_C, 'windows/system32/bcryptprimitives.dll')
  if (existsSync(library)) return
  const definition = join(PREFIX, 'forward.def')
  writeFileSync(
    definition,
    'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n',
  )
  run('ld', '-m', 'i386pep', '--shared', '-e', '0', '-o', library, definition)
}

/** It comes last and in one piece, so that its folder shows that all is set up. */
function installNode() {
  const draft = `${NODE}-draft`
  rmSync(draft, { recursive: true, force: true })
  const source = ['--platform=win-64', '--override-channels', '--channel=conda-forge']
  run('micromamba', 'create', '--yes', '--quiet', '-p', draft, ...source, '--no-deps', 'nodejs=22')
  renameSync(draft, NODE)
}

/** @param {string[]} words */
function run(...words) {
  const [command = '', ...args] = words
  execFileSync(command, args, { env: { ...process.env, ...WINE_ENV }, stdio: 'inherit' })
}

/** @param {string} name */
function isOnPath(name) {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)))
}
