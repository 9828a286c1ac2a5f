import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const suite = (...broken: string[]) =>
  ['one', 'two', 'three']
    .map((title) => {
      const body = broken.includes(title) ? `throw new Error('${title} is broken')` : ''
      return `test('${title}', () => { ran('${title}'); ${body} })`
    })
    .join('\n')

scenario(
  'baseline makes a red run green, and prune takes back the rule of a mended test',
  { files: { 'a.test.js': suite('two', 'three') } },
  async (project) => {
    expect((await project.cli(['baseline'])).stderr).toContain('the run is green')
    expect(await project.run()).toMatchObject({ code: 0, ran: ['one'] })

    project.write({ 'a.test.js': suite('three') })
    expect((await project.cli(['prune'])).stderr).toContain('removed 1 rule')
    expect(await project.run()).toMatchObject({ code: 0, ran: ['one', 'two'] })
  },
)
