import react from '@vitejs/plugin-react'
import { testFilter } from 'testfilter/vitest'
import svgr from 'vite-plugin-svgr'

export default {
  plugins: [react(), svgr(), testFilter()],
  test: { environment: 'jsdom', globals: true, setupFiles: ['./src/setup.js'] },
}
