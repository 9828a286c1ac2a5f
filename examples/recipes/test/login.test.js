/** @group small */
const users = new Set(['admin'])
const logIn = (name) => Promise.resolve(users.has(name))

test('refuses a stranger', async () => {
  expect(await logIn('guest')).toBe(false)
})

test('accepts a known user', async () => {
  expect(await logIn('admin')).toBe(true)
})

test('survives two logins at once @flaky', async () => {
  expect(await Promise.all([logIn('admin'), logIn('admin')])).toEqual([true, true])
})
