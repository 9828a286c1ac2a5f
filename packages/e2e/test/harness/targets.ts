/** A version of a runner that we support, with what the tests need beside it. */
export interface Target {
  name: string
  runner: 'jest' | 'vitest'
  /** Major and minor, as in 4.1. */
  version: number
  packages: Record<string, string>
  /** The major version of Node to install for it, where the running one is too old. */
  node?: { least: number; install: string }
}

const jest = (version: string, extra = {}): Target => ({
  name: `jest@${Number.parseFloat(version)}`,
  runner: 'jest',
  version: Number.parseFloat(version),
  packages: { jest: version, 'jest-junit': '17.0.0', ...extra },
})

const vitest = (version: string, extra = {}): Target => ({
  name: `vitest@${version.split('.', 2).join('.')}`,
  runner: 'vitest',
  version: Number.parseFloat(version),
  packages: { vitest: version, ...extra },
})

const CURRENT = [jest('30.5.2'), vitest('4.1.12')]
const OTHERS = [
  jest('29.7.0'),
  vitest('3.2.7'),
  vitest('4.0.18'),
  { ...vitest('5.1.2'), node: { least: 22, install: '24' } },
]

/** `E2E_RUNNERS` is `current` (the default), `others`, `all`, or names such as `jest@29,vitest@5`. */
export function chosenTargets(): Target[] {
  const all = [...CURRENT, ...OTHERS]
  const groups: Record<string, Target[]> = { current: CURRENT, others: OTHERS, all }
  return (process.env.E2E_RUNNERS || 'current').split(',').flatMap((word) => {
    const found = groups[word] ?? all.filter(({ name }) => name.startsWith(word))
    if (found.length > 0) return found
    throw new Error(`E2E_RUNNERS: "${word}" is none of ${all.map(({ name }) => name).join(', ')}`)
  })
}
