import { readFileSync } from 'node:fs'
import { explainDoubt } from './doubt.js'
import { readFacts } from './module-facts.js'
import type { ModuleFacts } from './module-facts.js'

const DATA_FILE =
  /\.(?:json5?|css|scss|sass|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|mp[34]|wasm|node)$/i
const IN_PACKAGE = /[\\/]node_modules[\\/]/
/** Parts of the runners that setup files and environments build on, and that declare nothing. */
const IN_TRUSTED_PACKAGE =
  /[\\/]node_modules[\\/](?:jest-environment-(?:node|jsdom)|@jest[\\/]environment[\w-]*|expect|@vitest[\\/](?:expect|spy|utils|snapshot))[\\/]/

const INERT: ModuleFacts = { tests: [], loads: [], assumed: new Map(), exports: new Map() }

/** Reads each module that test files and setup files load, once. */
export class Dependencies {
  readonly #facts = new Map<string, ModuleFacts | string>()

  /** The module's facts, or else a doubt about it. */
  factsOf(file: string): ModuleFacts | string {
    const facts = this.#facts.get(file) ?? read(file)
    this.#facts.set(file, facts)
    return facts
  }
}

function read(file: string): ModuleFacts | string {
  if (DATA_FILE.test(file) || IN_TRUSTED_PACKAGE.test(file)) return INERT
  let source: string | undefined
  try {
    source = readFileSync(file, 'utf8')
    return readFacts(file, source, IN_PACKAGE.test(file) ? 'package' : 'project')
  } catch (error) {
    return explainDoubt(error, file, source)
  }
}
