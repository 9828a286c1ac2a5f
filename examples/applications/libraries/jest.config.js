module.exports = {
  testMatch: ['**/*.test.js'],
  transform: {},
  testSequencer: 'testfilter/jest',
  watchman: false,
}
