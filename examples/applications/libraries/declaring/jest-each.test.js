const each = require('jest-each').default

each([1]).test('adds an item', () => {})

test('is here too', () => {})
