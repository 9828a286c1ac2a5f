import type { TestSequencer, TestSpecification, Vitest } from 'vitest/node'

type Specs = TestSpecification[]

/** Our steps, around those of the configured sequencer. */
export interface Steps {
  shard(specs: Specs, own: (specs: Specs) => Specs | Promise<Specs>): Specs | Promise<Specs>
  order(specs: Specs): Specs
}

/** Adds our steps to the sequencer that the config has, whichever that is. */
export function extendSequencer(vitest: Vitest, steps: Steps): void {
  const Base = vitest.config.sequence.sequencer
  const Extended = class extends Base {
    constructor(context: Vitest) {
      super(context)
      addSteps(this, () => steps)
    }
  }
  vitest.config.sequence.sequencer = Object.defineProperty(Extended, 'name', { value: Base.name })
}

/** The same for a run that is under way, whose sequencer has been made already. */
export function patchSequencer(vitest: Vitest, steps: Steps): void {
  const Base = vitest.config.sequence.sequencer
  // The class may outlive this Vitest, and must not keep it.
  const ofConfigs = new WeakMap([[vitest.config, steps]])
  addSteps(Base.prototype as TestSequencer, (sequencer, [first]) =>
    first && sequencer.constructor === Base
      ? ofConfigs.get(first.project.vitest.config)
      : undefined,
  )
}

function addSteps(
  target: TestSequencer,
  stepsFor: (sequencer: TestSequencer, specs: Specs) => Steps | undefined,
): void {
  const { shard, sort } = target as { [Key in 'shard' | 'sort']: TestSequencer[Key] }
  target.shard = async function (specs): Promise<Specs> {
    const own = async (all: Specs): Promise<Specs> => shard.call(this, all)
    return stepsFor(this, specs)?.shard(specs, own) ?? own(specs)
  }
  target.sort = async function (specs): Promise<Specs> {
    const sorted = await sort.call(this, specs)
    return stepsFor(this, specs)?.order(sorted) ?? sorted
  }
}
