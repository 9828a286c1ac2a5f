module.exports = { preset: 'react-native', testSequencer: 'testfilter/jest', watchman: false }
