const nextJest = require('next/jest')

module.exports = nextJest({ dir: './' })({
  testEnvironment: 'jest-fixed-jsdom',
  setupFiles: ['core-js/stable', 'jest-canvas-mock'],
  setupFilesAfterEnv: ['@testing-library/jest-dom', 'jest-axe/extend-expect'],
  testSequencer: 'testfilter/jest',
  watchman: false,
})
