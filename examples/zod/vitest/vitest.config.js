import { testFilter } from 'testfilter/vitest'
import bare from './bare.config.js'

export default { ...bare, plugins: [testFilter()] }
