// The entry for CommonJS. It passes on the ES module, so that each class exists once.
import api = require('./index.js')

export = api
