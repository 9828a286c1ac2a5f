import type { CommandDefinition } from './invocation.js'
import { baseline } from './baseline/definition.js'
import { bisect } from './bisect/definition.js'
import { check } from './check/definition.js'
import { explain } from './explain/definition.js'
import { init } from './init/definition.js'
import { list } from './list/definition.js'
import { prune } from './prune/definition.js'
import { report } from './report/definition.js'
import { run } from './run/definition.js'

/** In the order of the help. */
export const COMMANDS: Readonly<Record<string, CommandDefinition>> = {
  run,
  list,
  explain,
  check,
  baseline,
  prune,
  report,
  bisect,
  init,
}
