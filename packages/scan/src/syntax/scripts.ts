// Finds the JavaScript or TypeScript in a file.
import { extname } from 'node:path'
import type { ParserOptions } from 'oxc-parser'
import { DoubtError } from '../doubt.js'

export type Language = NonNullable<ParserOptions['lang']>

export interface Script {
  /** Blanks stand for what comes before it, so that offsets are those of the whole file. */
  readonly code: string
  readonly language: Language
  /** The module of `<script src>`. */
  readonly src?: string
}

const LANGUAGES: Readonly<Record<string, Language>> = {
  js: 'jsx',
  jsx: 'jsx',
  mjs: 'jsx',
  cjs: 'jsx',
  ts: 'ts',
  mts: 'ts',
  cts: 'ts',
  typescript: 'ts',
  tsx: 'tsx',
}

export const COMPONENT = /\.(?:vue|svelte|astro)$/

const SCRIPT_OR_COMMENT =
  /^[ \t]*<!--[^]*?-->|(<script(?=[\s>/])(?:"[^"]*"|'[^']*'|[^>"'])*>)(?:(?<=\/>)|([^]*?)<\/script\s*>)/gm
const FRONT_MATTER = /^(\s*---)([^]*?)^---/m

/** A component's scripts, or the whole of any other module. Other languages are a doubt. */
export function scriptsIn(file: string, source: string): Script[] {
  if (!COMPONENT.test(file)) return [{ code: source, language: languageOf(extname(file).slice(1)) }]
  if (file.endsWith('.astro')) {
    // Its `<script>` elements run in a browser.
    const match = FRONT_MATTER.exec(source)
    if (!match) return []
    const { index, 1: fence = '', 2: code = '' } = match
    return [{ code: ' '.repeat(index + fence.length) + code, language: 'ts' }]
  }
  return [...source.matchAll(SCRIPT_OR_COMMENT)].flatMap(({ index, 1: tag, 2: code = '' }) => {
    if (tag === undefined || attribute(tag, 'type')?.endsWith('json')) return []
    const language = languageOf(attribute(tag, 'lang') ?? 'js')
    return { code: ' '.repeat(index + tag.length) + code, language, src: attribute(tag, 'src') }
  })
}

function languageOf(name: string): Language {
  const language = Object.hasOwn(LANGUAGES, name) ? LANGUAGES[name] : undefined
  if (!language) throw new DoubtError('is not JavaScript or TypeScript')
  return language
}

function attribute(tag: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*["']?([^"'\\s>]+)`).exec(tag)?.[1]
}
