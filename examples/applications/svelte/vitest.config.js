import { svelte } from '@sveltejs/vite-plugin-svelte'
import { svelteTesting } from '@testing-library/svelte/vite'
import { testFilter } from 'testfilter/vitest'

export default {
  plugins: [svelte({ configFile: false }), svelteTesting(), testFilter()],
  test: { environment: 'jsdom', setupFiles: ['@testing-library/jest-dom/vitest'] },
}
