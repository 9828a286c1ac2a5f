const { pluginTester } = require('babel-plugin-tester/pure')

pluginTester({
  plugin: () => ({ visitor: {} }),
  pluginName: 'plugin',
  titleNumbering: false,
  tests: { 'adds an item': '1;' },
})

test('is here too', () => {})
