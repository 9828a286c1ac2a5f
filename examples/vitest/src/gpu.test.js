import { expect, test } from 'vitest'
import { create } from 'webgpu'

test('finds an adapter', async () => {
  expect(await create([]).requestAdapter()).not.toBeNull()
})
