module.exports = { testSequencer: 'testfilter/jest', verbose: true }
