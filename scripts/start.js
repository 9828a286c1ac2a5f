// Shows the Vitest example and the Jest example being filtered by the same rules.
import { execSync, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { installExample } from './install-example.js'

console.log('Installing and building testfilter...')
const build = spawnSync(process.execPath, [join(import.meta.dirname, 'turbo.js'), 'build'], {
  encoding: 'utf8',
})
if (build.status !== 0) {
  console.error(build.error ?? build.stdout + build.stderr)
  process.exit(build.status ?? 1)
}

console.log('\n== .testfilterrc\n')
console.log(readFileSync(new URL('../examples/vitest/.testfilterrc', import.meta.url), 'utf8'))

for (const example of ['vitest', 'jest']) {
  console.log(`\n== examples/${example}: npm install && npm test`)
  execSync('npm test', { cwd: installExample(example), stdio: 'inherit' })
}
