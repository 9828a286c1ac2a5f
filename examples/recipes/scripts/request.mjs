import { alphabetical, Request } from 'testfilter'
import { runner } from './runner.mjs'

const result = await Request.files('test/login.test.js', 'test/cart.test.js')
  .filterWith((test) => !test.tags.includes('flaky'))
  .sortWith(alphabetical)
  .run(runner)

console.log(result.toString())
process.exitCode = result.success ? 0 : 1
