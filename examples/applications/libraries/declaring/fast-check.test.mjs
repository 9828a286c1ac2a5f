import * as checked from '@fast-check/vitest'

checked.test.prop([checked.fc.nat()], { seed: 1 })('holds', () => true)
checked.test('adds an item', () => {})

test('is here too', () => {})
