import vue from '@vitejs/plugin-vue'
import { testFilter } from 'testfilter/vitest'

export default {
  plugins: [vue(), testFilter()],
  resolve: { alias: { '@': `${import.meta.dirname}/src` } },
  test: { environment: 'jsdom' },
}
