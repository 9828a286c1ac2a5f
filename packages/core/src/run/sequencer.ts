import { extensionOf, loadExtension } from '../config/extension.js'
import type { Settings } from '../config/settings.js'
import { ConfigErrors } from '../platform/errors.js'

/** The class that `sequencer` names, or else the one in the file `fallback`. */
export async function loadSequencer(
  settings: Pick<Settings, 'sequencer' | 'root'>,
  fallback: string | undefined,
): Promise<object | undefined> {
  const problems = new ConfigErrors()
  const reference =
    settings.sequencer ??
    (fallback && {
      written: fallback,
      place: { source: 'testSequencer' },
      folders: [settings.root],
    })
  const extension = reference ? extensionOf(reference, problems) : undefined
  const sequencer =
    extension &&
    (await loadExtension(extension, problems, (exported) => {
      if (typeof exported === 'function') return exported
      throw new TypeError(`the sequencer ${extension.name} must have a class as its default export`)
    }))
  problems.throwIfAny()
  return sequencer
}
