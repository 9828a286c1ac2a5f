import { Request } from 'testfilter'
import { runner } from './runner.mjs'

const report = Request.errorReport(
  'test/missing.test.js',
  new Error('the file does not exist'),
  new Error('its fixture is out of date'),
)

// `shouldRun` is never asked about an error: only `suppresses` can remove one.
const request = report.filterWith({
  describe: () => 'all but fixture errors',
  shouldRun: () => true,
  suppresses: (error) => error.cause.includes('fixture'),
})

const result = await runner.run(request)

console.log(result.toString())
process.exitCode = result.success ? 0 : 1
