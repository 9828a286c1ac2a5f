// `baseline` and `prune` claim no more than they saw. Each file of a suite is a case of its own.
import fc from 'fast-check'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'
import { EVERYWHERE, isIn, leaves, pathOf, PLACES, sourceOf, WHERE, World } from './world.js'
import type { Leaf } from './world.js'

const RUNS = Number(process.env.FUZZ_RUNS) || 1
const SEED = Number(process.env.FUZZ_SEED) || 1
const FILES = { minLength: 20, maxLength: 20 }

/** Each gives the changed tests, and the places in which they are worse. */
const CHANGES: Record<string, (all: Leaf[], old: Leaf) => [Leaf[], number]> = {
  'a passing test breaks': (all, old) => [
    all.with(all.indexOf(old), { ...old, fails: EVERYWHERE }),
    ~old.fails & ~old.absent,
  ],
  'a failing test is added': (all, old) => [
    [...all, { ...old, title: 'row new', isLoadError: false, fails: EVERYWHERE, absent: 0 }],
    EVERYWHERE,
  ],
  'a failure gets another cause': (all, old) => [
    all.with(all.indexOf(old), { ...old, received: 2 }),
    old.fails & ~old.absent,
  ],
}

const baselineCases = fc.record({
  files: fc.array(
    fc.record({ all: leaves, change: fc.constantFrom(...Object.keys(CHANGES)), target: fc.nat() }),
    FILES,
  ),
  choice: fc.nat(),
  selection: fc.constantFrom(undefined, '!#S', '!#row 1'),
})

const pruneCases = fc.record({
  files: fc.array(
    fc.record({
      all: leaves,
      when: fc.constantFrom(...(Object.keys(WHERE) as (keyof typeof WHERE)[])),
      effect: fc.constantFrom('exclude', 'exclude', 'exclude', 'flaky'),
      isWhole: fc.boolean(),
    }),
    FILES,
  ),
  choice: fc.nat(),
})

for (let seed = SEED; seed < SEED + RUNS; seed++) {
  const sample = <T>(cases: fc.Arbitrary<T>, isJest: boolean, offset = 0) =>
    fc.sample(cases, { seed: seed + offset, numRuns: 2, unbiased: true })[Number(isJest)]

  scenario(
    `after baseline, a change for the worse is red wherever it applies, with FUZZ_SEED=${seed}`,
    {},
    async (project) => {
      const { files, choice, selection } = sample(baselineCases, project.isJest)
      const as = (seed + Number(project.isJest)) % 2 ? 'failing' : 'exclude'
      const world = new World(project)
      const home = world.placeFor(choice)
      world.write(files.map(({ all }) => all))
      const narrowing = selection ? ['--select', selection] : []
      await world.cli(home, ['baseline', '--as', as, ...narrowing])
      expect((await world.run(home, selection)).code).toBe(0)

      const changed = files.map(({ all, change, target }, at) => {
        const old = all[target % all.length]
        const [after, bits] = CHANGES[change](all, old)
        // An excluded test does not run, so its cause is nobody's concern.
        const isMoot = change.includes('cause') && as === 'exclude' && !old.isLoadError
        // Nothing after a throw is reached, and a throw takes the place of any that follows it.
        const rivals = all.filter((each) => each.isLoadError && each !== old)
        const hidden = rivals.reduce((sum, { fails, absent }) => sum | (fails & ~absent), 0)
        const isThrow = old.isLoadError && !change.includes('added')
        const own = old.isLoadError && !isThrow ? old.fails & ~old.absent : 0
        return { path: pathOf(at), change, after, bits: isMoot ? 0 : bits & ~hidden & ~own }
      })
      world.write(changed.map(({ after }) => after))
      const rules = project.read('known-issues.txt').split('\n')
      const missed: object[] = []
      for (const place of PLACES.keys()) {
        const outcome = await world.run(place)
        const red = world.redFiles(outcome)
        expect(outcome.code).toBe(1)
        for (const { path, change, after, bits } of changed) {
          if (!isIn(bits, place) || red.includes(path)) continue
          const own = rules.filter((line) => line.includes(`/${path}`))
          missed.push({ ...PLACES[place], change, rules: own, source: sourceOf(after) })
        }
      }
      expect(missed).toEqual([])
    },
  )

  scenario(
    `after check --fix and prune, every place is green and runs no fewer tests, with FUZZ_SEED=${seed}`,
    {},
    async (project) => {
      // So the usual case has a rule that one runner can spare and the other needs.
      const { files, choice } = sample(pruneCases, project.isJest, 1)
      const world = new World(project)
      const home = world.placeFor(choice)
      // A test fails only where its rule holds, and may be mended or gone in any of those places.
      world.write(
        files.map(({ all, when }) =>
          all.map((leaf) => ({ ...leaf, fails: leaf.fails & WHERE[when] })),
        ),
      )
      const rules = files.flatMap(({ all, when, effect, isWhole }, at) =>
        all.map(({ suite, title, isLoadError }) => {
          const titles = isLoadError || isWhole ? [] : [suite ?? [], title.replace('#', '*')].flat()
          const selector = [`./${pathOf(at)}`, ...titles].join(' > ')
          return `- { ${isLoadError ? 'exclude' : effect}: '${selector}'${when && `, when: '${when}'`} }\n`
        }),
      )
      const written = [...new Set(rules)].join('')
      project.write({
        '.testfilterrc': project.read('.testfilterrc').replace('known-issues.txt', 'known.yaml'),
        'known.yaml': written,
      })
      const runAll = async () => {
        const outcomes: { red: string[]; code: number | null; ran: number }[] = []
        for (const place of PLACES.keys()) {
          const outcome = await world.run(place)
          outcomes.push({
            red: world.redFiles(outcome),
            code: outcome.code,
            ran: outcome.ran.length,
          })
        }
        return outcomes
      }
      const allGreen = PLACES.map(() => ({ red: [], code: 0 }))
      const before = await runAll()
      expect(before).toMatchObject(allGreen)

      await world.cli(home, ['check', '--fix'])
      expect((await world.cli(home, ['prune'])).code).toBe(0)
      const after = await runAll()
      expect(after, project.read('known.yaml')).toMatchObject(allGreen)
      for (const [place, { ran }] of after.entries())
        expect(ran).toBeGreaterThanOrEqual(before[place].ran)
      // The law does not hold for want of a change.
      expect(after[home].ran).toBeGreaterThan(before[home].ran)
    },
  )
}
