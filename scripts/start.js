// Shows the Vitest example and the Jest example being filtered by the same rules.
import { execSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { installExample } from './install-example.js'

console.log('\n== .testfilterrc\n')
console.log(readFileSync(new URL('../examples/vitest/.testfilterrc', import.meta.url), 'utf8'))

for (const example of ['vitest', 'jest']) {
  console.log(`\n== examples/${example}: npm install && npm test`)
  execSync('npm test', { cwd: installExample(example), stdio: 'inherit' })
}
