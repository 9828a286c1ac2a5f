import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

scenario(
  "report merges the runner's own shards, an empty one too, writes a page, and names a missing or cut-off report",
  {
    files: {
      'a.test.js': ['one', 'two'],
      'b.test.js': ['</script><!--'],
      'old.test.js': ['three'],
      '.testfilterrc': '!old.test.js\n!a.test.js > two',
    },
  },
  async (project) => {
    for (const index of [1, 2, 3])
      await project.run({
        args: [`--shard=${index}/3`],
        env: { TESTFILTER_REPORT: `ci/${index}/report.json` },
      })
    const { facts, shard, files } = JSON.parse(project.read('ci/1/report.json'))
    expect(facts).toMatchObject({
      platform: process.platform,
      arch: process.arch,
      runnerVersion: project.site.packages[project.site.runner],
    })
    expect(shard).toMatchObject({ index: 1, count: 3 })
    expect(files[0].duration).toBeGreaterThanOrEqual(files[0].importDuration)
    expect(files[0].tests[0]).toMatchObject({ status: 'passed', duration: expect.any(Number) })

    const merged = await project.cli(['report', 'ci', '--strict', '--html', 'out/page.html'])
    expect([merged.code, merged.stdout.split('\n', 2)]).toEqual([
      0,
      [
        'testfilter: 1 file not loaded, 1 test skipped',
        `  ${process.platform}, 3 shards: 2 passed, 1 left out`,
      ],
    ])
    expect(project.read('out/page.html').match(/<\/script|<!--/g)).toEqual(['</script', '</script'])

    const part = await project.cli(['report', 'ci/2', 'ci/3'])
    expect([part.code, part.stderr]).toEqual([1, expect.stringContaining('shard 1/3 is missing')])
    project.write({ 'ci/1/report.json': project.read('ci/1/report.json').slice(0, 500) })
    const cut = await project.cli(['report', 'ci'])
    expect([cut.code, cut.stdout]).toEqual([2, ''])
    expect(cut.stderr).toMatch(/report ci.1.report\.json: it is cut off/)
  },
)
