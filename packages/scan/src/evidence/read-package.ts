import { DoubtError } from '../doubt.js'
import type { ModuleFacts } from '../facts.js'
import { parseModule } from '../syntax/parse.js'
import { scriptsOf } from '../syntax/scripts.js'
import { readFacts } from '../walk/read-facts.js'
import { findEvidence } from './find.js'
import { plainEvidence } from '../api/text.js'

type PassedOn = Pick<ModuleFacts, 'exports' | 'assumed'>

/**
 * Throws a `DoubtError` if a package's module can declare a test. Otherwise it gives the declarers
 * that the module passes on from the API under their usual names.
 */
export function readPackage(file: string, source: string): PassedOn | undefined {
  const start = evidenceIn(file, source)
  if (start === undefined) return undefined
  const facts = /['"](?:vitest|@jest\/globals)['"]/.test(source) && passedOn(file, source)
  if (facts && facts.exports.length > 0) return { exports: facts.exports, assumed: facts.assumed }
  throw new DoubtError('can declare tests', { start })
}

function evidenceIn(file: string, source: string): number | undefined {
  try {
    return scriptsOf(file, source)
      .map(({ code, language }) => findEvidence(parseModule(file, code, language).program, code))
      .find(Boolean)?.start
  } catch (error) {
    // Flow, for one, which React Native ships.
    if (error instanceof DoubtError) return plainEvidence(source)
    throw error
  }
}

/** Only a module that the strict rule can account for counts as a shim. */
function passedOn(file: string, source: string): ModuleFacts | undefined {
  try {
    return readFacts(file, source, 'project')
  } catch (error) {
    if (error instanceof DoubtError) return undefined
    throw error
  }
}
