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

const TYPESCRIPT = { typescript: '5.9.3' }

const jest = (version: string): Target => ({
  name: `jest@${Number.parseFloat(version)}`,
  runner: 'jest',
  version: Number.parseFloat(version),
  packages: {
    ...TYPESCRIPT,
    jest: version,
    'jest-environment-jsdom': version,
    'jest-junit': '17.0.0',
    'jest-runner': version,
    'jest-runner-groups': '2.2.0',
    'ts-jest': '29.4.15',
  },
})

function browserPackages(version: string): Record<string, string> {
  const provider = version.startsWith('3.') ? '@vitest/browser' : '@vitest/browser-playwright'
  return process.env.E2E_CHROMIUM ? { [provider]: version, playwright: '1.66.1' } : {}
}

const vitest = (version: string): Target => ({
  name: `vitest@${version.split('.', 2).join('.')}`,
  runner: 'vitest',
  version: Number.parseFloat(version),
  packages: {
    ...TYPESCRIPT,
    vitest: version,
    '@vitest/coverage-v8': version,
    ...browserPackages(version),
  },
})

const CURRENT = [jest('30.5.2'), vitest('4.1.12')]
const OTHERS = [
  jest('29.7.0'),
  vitest('3.2.7'),
  vitest('4.0.18'),
  { ...vitest('5.1.2'), node: { least: 22, install: '24' } },
]

export function currentTarget(runner: Target['runner']): Target {
  return CURRENT.find((target) => target.runner === runner)!
}

export function currentVersion(runner: Target['runner']): string {
  return currentTarget(runner).packages[runner]
}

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
