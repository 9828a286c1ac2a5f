const { create } = require('webgpu')

test('finds an adapter', async () => {
  expect(await create([]).requestAdapter()).not.toBeNull()
})
