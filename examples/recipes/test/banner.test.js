const banner = (flavor) => (flavor === 'free' ? 'Upgrade today' : 'Thank you')

test('offers an upgrade @flavor=free', () => {
  expect(banner('free')).toContain('Upgrade')
})

test('thanks the customer @flavor=paid', () => {
  expect(banner('paid')).toContain('Thank')
})
