import { join } from 'node:path'
import { expect, test } from 'vitest'
import { pathsOfConfig } from '../../src/config/path-parsers.js'
import { parseRule } from '../../src/rules/rule-lines.js'
import { project, refusalOf, settingsAt, type Files } from '../support/project.js'
import { runs, testOf } from '../support/rules.js'

async function monorepo(files: Files, env = {}) {
  const root = project(files)
  const watched = new Set<string>()
  const projectRoots = [root, join(root, 'p/a'), join(root, 'p/b')]
  const settings = await settingsAt(root, { env, projectRoots, files: watched })
  const running = (...names: string[]) =>
    names.filter((name) => runs([...settings.rules], testOf(name)))
  return { ...settings, watched, running }
}

test("a project's paths start at its own folder", async () => {
  const { running, rules, projectConfigs, root, watched } = await monorepo({
    'p/a/.testfilterrc': 'rules: ["!legacy/", "!./x.js", "!#slow"]\nruleFiles: more.txt',
    'p/a/more.txt': '!<rootDir>/y.js\n!../shared',
  })
  const gone = ['p/a/s/legacy/t.js', 'p/a/x.js', 'p/a/t.js > slow', 'p/a/y.js', 'p/shared/t.js']
  const kept = ['legacy/t.js', 'p/b/legacy/t.js', 'x.js', 'p/a/s/x.js', 'p/b/t.js > slow']
  expect(running(...gone, ...kept)).toEqual(kept)
  expect(rules[0]).toMatchObject({
    folder: 'p/a',
    selector: { text: 'legacy/' },
    place: { source: 'p/a/.testfilterrc' },
  })
  expect(rules.at(-1)?.folder).toBe('p/a')
  expect(projectConfigs).toMatchObject([{ folder: 'p/a', ruleFiles: [join(root, 'p/a/more.txt')] }])
  expect(watched).toContain(join(root, 'p/a/more.txt'))
  expect(watched).toContain(join(root, 'p/b/.testfilterrc'))
  expect(parseRule('./x.js', pathsOfConfig(root, root, 'p/a')).selector).toEqual(rules[1]?.selector)
})

test('configs come before the profile and that before local files, each from outer to inner', async () => {
  const config = (name: string) => `rules: [${name}]\nprofiles: { ci: { rules: [${name}-ci] } }`
  const { rules } = await monorepo(
    {
      '.testfilterrc': config('root'),
      '.testfilterrc.local': 'root-local',
      'p/.config/testfilterrc': config('p'),
      'p/a/.testfilterrc': config('a'),
      'p/a/.testfilterrc.local': 'a-local',
    },
    { TESTFILTER_PROFILE: 'ci' },
  )
  expect(rules.map(({ selector }) => selector.text).join(' ')).toBe(
    'root p a root-ci p-ci a-ci root-local a-local',
  )
  expect(rules.slice(1).every(({ layer }, index) => layer > (rules[index]?.layer ?? 9))).toBe(true)
})

test("keys that steer a run are not taken from a project's config, but its profiles are", async () => {
  const files = {
    'p/a/.testfilterrc': `
strict: true
only: x
tags: y
scan: { trust: z }
profile: own
profiles: { own: { never: n, assignTags: { t: x }, requires: { t: ci }, report: r } }`,
  }
  const unsteered = {
    strict: false,
    selection: undefined,
    tags: undefined,
    trust: [],
    report: undefined,
  }
  expect(await monorepo(files)).toMatchObject({ ...unsteered, profile: undefined, never: [] })
  expect(await monorepo(files, { TESTFILTER_PROFILE: 'own' })).toMatchObject({
    ...unsteered,
    never: [{ folder: 'p/a' }],
    requires: [{ folder: 'p/a' }],
  })
  expect(await monorepo(files, { TESTFILTER_CONFIG: 'none' })).toMatchObject({ projectConfigs: [] })
})

test('each config has its own probes and those around it', async () => {
  const config = (answer: boolean) =>
    `module.exports = { conditions: { gpu: () => ${answer} }, rules: [{ exclude: 'x', when: 'gpu' }] }`
  const { probes, projectConfigs } = await monorepo({
    '.testfilterrc.cjs': config(true),
    'p/a/.testfilterrc.cjs': config(false),
    'p/b/.testfilterrc': '- { exclude: x, when: gpu }',
  })
  expect([{ probes }, ...projectConfigs].map((each) => each.probes.get('gpu'))).toEqual([
    true,
    false,
    true,
  ])
  const unseen = {
    '.testfilterrc': '- { exclude: x, when: gpu }',
    'p/a/.testfilterrc.cjs': config(true),
  }
  expect(await refusalOf(monorepo(unseen))).toContain('unknown condition "gpu"')
})

test("a named config takes the place of the runner's, which is no project's config", async () => {
  const files = { '.testfilterrc': '!a', 'ci/rules.txt': '!b' }
  expect(await monorepo(files, { TESTFILTER_CONFIG: 'ci/rules.txt' })).toMatchObject({
    projectConfigs: [],
  })
})

test('drafts stand in for files, and a relative rule file applies beside each config', async () => {
  const root = project({
    '.testfilterrc': '!old',
    'a/.testfilterrc': 'ruleFiles: k.txt',
    'b/.testfilterrc': '',
    'k.txt': '!k',
  })
  const { rules } = await settingsAt(root, {
    projectRoots: [join(root, 'a'), join(root, 'b')],
    ruleFile: 'k.txt',
    drafts: { [join(root, '.testfilterrc')]: '!new', [join(root, 'b/k.txt')]: '!drafted' },
  })
  expect(
    Object.fromEntries(rules.map(({ selector, folder = '' }) => [selector.text, folder])),
  ).toEqual({ new: '', k: '', drafted: 'b' })
})
