module.exports = { preset: 'ts-jest', testSequencer: 'testfilter/jest', watchman: false }
