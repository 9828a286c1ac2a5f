const cases = require('jest-in-case')

cases('cart', () => {}, { 'adds an item': {} })

test('is here too', () => {})
