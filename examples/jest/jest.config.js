module.exports = { testSequencer: 'testfilter/jest' }
