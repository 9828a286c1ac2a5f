const { RuleTester } = require('@typescript-eslint/rule-tester')

const rule = { meta: { schema: [], messages: {} }, create: () => ({}) }
new RuleTester().run('rule', rule, { valid: [{ name: 'adds an item', code: '1' }], invalid: [] })

test('is here too', () => {})
