// Finds the config that a runner would read, and puts our line in it or in a new one.
import { existsSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { foldersUp, messageOf, printable, relativePath, type RunnerName } from '#core/commands'
import { editOf, readForEdit, type FileEdit } from '../../editing/file-edit.js'
import { linesOf } from '../../editing/splice.js'
import { manifestIn } from '../../runs/manifest.js'
import { scriptFor } from '../../runs/test-script.js'
import type { Insertion } from './insertion.js'

export interface Step {
  readonly edit?: FileEdit
  readonly lines: readonly string[]
}

const SCRIPTS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs']

export const ADVICE: Readonly<Record<RunnerName, readonly string[]>> = {
  vitest: [
    'Add the plugin to your Vitest config:',
    "  import { testFilter } from 'testfilter/vitest'",
    '  export default defineConfig({ plugins: [testFilter()] })',
  ],
  jest: ['Add this key to your Jest config:', "  testSequencer: 'testfilter/jest'"],
}

const NEW_CONFIG: Readonly<Record<RunnerName, readonly [name: string, text: string]>> = {
  vitest: [
    'vitest.config.mjs',
    "import { testFilter } from 'testfilter/vitest'\n\nexport default { plugins: [testFilter()] }\n",
  ],
  jest: ['jest.config.cjs', "module.exports = { testSequencer: 'testfilter/jest' }\n"],
}

/** Tools that start a runner with a config of their own making, and would ignore or refuse ours. */
const WRAPPER =
  /\b(?:react-scripts|craco|react-app-rewired|vue-cli-service|ng|wp-scripts|tsdx)\s+test/

export async function setUpRunner(
  runner: RunnerName,
  folder: string,
  mayEdit: boolean,
): Promise<Step> {
  const [file, twin] = configsOf(runner, folder)
  const path = file ?? join(folder, NEW_CONFIG[runner][0])
  const name = printable(relativePath(process.cwd(), path))
  const content = readForEdit(path)
  const wrapper =
    file === undefined ? WRAPPER.exec(String(manifestIn(folder).scripts?.test))?.[0] : undefined
  let insertion: Insertion = { text: NEW_CONFIG[runner][1] }
  if (wrapper)
    return {
      lines: [`No config is created, because "${wrapper}" makes its own.`, ...ADVICE[runner]],
    }
  if (twin) insertion = { obstacle: `${basename(twin)} is a config too` }
  else if (file) {
    insertion = await import('./insertion.js').then(
      ({ withOurLine }) => withOurLine(runner, basename(file), content.text),
      (error: unknown) => ({ obstacle: `the parser cannot be loaded (${messageOf(error)})` }),
    )
  }

  if ('isPresent' in insertion) return { lines: [`${name} has testfilter in it already.`] }
  if (!mayEdit) return { lines: ADVICE[runner] }
  if ('obstacle' in insertion)
    return {
      lines: [`${name} is left as it is, because ${insertion.obstacle}.`, ...ADVICE[runner]],
    }
  const { text } = insertion
  return {
    edit: editOf(path, { ...content, text }),
    lines: [`${file ? 'Changed' : 'Created'} ${name}:`, ...changeOf(content.text, text)],
  }
}

/** The file that the runner would read; and a second, if it would refuse to choose. */
function configsOf(runner: RunnerName, folder: string): string[] {
  const args = scriptFor(runner, folder)?.call?.args.join(' ') ?? ''
  const named = /(?:^| )(?:--config|-c)[ =]["']?([^\s"']+)/.exec(args)?.[1]
  if (named && existsSync(resolve(folder, named))) return [resolve(folder, named)]

  const existing = (within: string, stem: string, extensions: readonly string[]): string[] =>
    extensions.map((extension) => join(within, `${stem}.${extension}`)).filter(existsSync)
  if (runner === 'jest') {
    const manifest = join(folder, 'package.json')
    return [
      ...existing(folder, 'jest.config', [...SCRIPTS, 'json']),
      ...(hasJestKey(manifest) ? [manifest] : []),
    ]
  }
  // A new config would hide one further up, and a vite.config beside it.
  return foldersUp(folder)
    .flatMap((within) =>
      ['vitest.config', 'vite.config'].flatMap((stem) => existing(within, stem, SCRIPTS)),
    )
    .slice(0, 1)
}

function hasJestKey(manifest: string): boolean {
  try {
    return 'jest' in (JSON.parse(readForEdit(manifest).text) as object)
  } catch {
    return existsSync(manifest)
  }
}

/** The lines that differ, as a diff shows them. Nothing is ever removed from a line. */
function changeOf(before: string, after: string): string[] {
  const old = linesOf(before)
  const isKept = (line: string): boolean => line === old[0] && old.shift() !== undefined
  const lines = linesOf(after)
  return lines.flatMap((line, index) => {
    if (isKept(line)) return []
    const isChanged = old.length > 0 && !lines.includes(old[0] ?? '', index)
    const shown = isChanged ? [`- ${old.shift()}`, `+ ${line}`] : [`+ ${line}`]
    return shown.map((each) => printable(each.trimEnd().replaceAll('\t', '  ')))
  })
}
