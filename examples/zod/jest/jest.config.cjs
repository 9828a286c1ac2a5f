module.exports = { ...require('./bare.config.cjs'), testSequencer: 'testfilter/jest' }
