import type { TestSequencer, TestSpecification, Vitest } from 'vitest/node'

type Reorder = (specs: TestSpecification[]) => TestSpecification[]

/** Puts `reorder` after the configured sequencer's own `sort`. */
export function extendSequencer(vitest: Vitest, reorder: Reorder): void {
  const Base = vitest.config.sequence.sequencer
  const Extended = class extends Base {
    constructor(context: Vitest) {
      super(context)
      const sort = this.sort.bind(this)
      this.sort = async (specs): Promise<TestSpecification[]> => reorder(await sort(specs))
    }
  }
  vitest.config.sequence.sequencer = Object.defineProperty(Extended, 'name', { value: Base.name })
}

/** The same for a run that is under way, whose sequencer has been made already. */
export function patchSequencer(vitest: Vitest, reorder: Reorder): void {
  const Base = vitest.config.sequence.sequencer
  const prototype = Base.prototype as TestSequencer
  const { sort } = prototype as { sort: TestSequencer['sort'] }
  const { config } = vitest
  prototype.sort = async function (specs): Promise<TestSpecification[]> {
    const sorted = await sort.call(this, specs)
    const isOurs =
      this.constructor === Base && vitest.config === config && sorted[0]?.project.vitest === vitest
    return isOurs ? reorder(sorted) : sorted
  }
}
