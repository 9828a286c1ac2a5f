import { expect } from 'vitest'
import { scenario } from '../harness/index.js'
import { LOOP, watched, withGlobalSetup, written } from './hangs.js'

scenario(
  'baseline gets past a concurrent test that hangs, and runs the global teardown first',
  withGlobalSetup({
    jest: { maxWorkers: 2 },
    vitest: { pool: 'forks' },
    files: watched({
      'a.test.js': `const pause = (time) => new Promise((resolve) => setTimeout(resolve, time))
        test.concurrent('has ended', async () => {}, 600000)
        test.concurrent('loops', async () => { await pause(100); ${LOOP} }, 1000)`,
    }),
  }),
  async (project) => {
    const { code } = await project.cli(['baseline'])
    expect(written(project)).toEqual([
      expect.stringMatching(/a.test.js > loops.*blocks at a.test.js/),
    ])
    expect(project.read('set-ups')).toMatch(/^(up down ){2,}$/)
    expect(code).toBe(0)
  },
)
