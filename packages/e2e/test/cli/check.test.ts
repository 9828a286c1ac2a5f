import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { scenario } from '../harness/index.js'

const tests = { 'a.test.js': ['one', 'two'], 'b.test.js': ['three'] }

scenario(
  'check finds each kind of problem, whatever the environment selects, and annotates it',
  {
    files: {
      ...tests,
      '.testfilterrc': `rules:
  - "!a.test.js > gone"
  - { exclude: b.test.js, expires: 2001-02-03 }
  - "!b.test.js > three"
  - "!a.test.js > one"
  - "!a.test.js > one"
  - a.test.js > one
`,
    },
  },
  async (project) => {
    const env = { TESTFILTER: 'b.test.js', TESTFILTER_TAGS: 'smoke', GITHUB_ACTIONS: 'true' }
    const { stdout, stderr, code, ran } = await project.cli(['check'], { env })
    expect(stdout.split('\n')).toEqual([
      'stale rule, which matched nothing: !a.test.js > gone (.testfilterrc:2)',
      'rule expired on 2001-02-03, and still applies: !b.test.js (.testfilterrc:3)',
      'needless rule: !b.test.js > three (.testfilterrc:4) changes nothing beside !b.test.js (.testfilterrc:3)',
      'duplicate rule: !a.test.js > one (.testfilterrc:6) repeats !a.test.js > one (.testfilterrc:5)',
      'contradictory rule: a.test.js > one (.testfilterrc:7) loses to !a.test.js > one (.testfilterrc:5)',
      '',
    ])
    expect(stderr.match(/(?<=^::warning file=\.testfilterrc,line=)\d/gm)?.join()).toBe('2,3,4,6,7')
    expect({ code, ran }).toEqual({ code: 1, ran: [] })
  },
)

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')

scenario(
  'check --fix removes only what it could judge, without the plugin',
  {
    plugin: false,
    files: {
      ...tests,
      'broken.test.js': "throw new Error('no gpu')",
      '.testfilterrc':
        'ruleFiles: [known.txt]\nrules:\n  - "!lost"\n  - { exclude: far, when: aix }\n',
      'known.txt': utf16(
        '# Née.\r\n!#one\r\n# Was slow.\r\n!a.test.js#gone\r\n\r\n!broken.test.js > draws',
      ),
    },
  },
  async (project) => {
    const { stdout, stderr, code } = await project.cli(['check', '--fix'])
    expect(stdout).toContain('removed !a.test.js#gone (known.txt:4; Was slow.)\n')
    expect(stderr).toContain(
      'testfilter: 5 rules, 2 removed, no problem, 1 file not checked for failing to load, such as broken.test.js\n',
    )
    expect(code).toBe(0)
    expect(project.read('.testfilterrc')).toBe(
      'ruleFiles: [known.txt]\nrules:\n  - { exclude: far, when: aix }\n',
    )
    expect(readFileSync(join(project.root, 'known.txt'))).toEqual(
      utf16('# Née.\r\n!#one\r\n\r\n!broken.test.js > draws'),
    )
  },
)
