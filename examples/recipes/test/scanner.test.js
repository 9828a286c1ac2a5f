test('reads a barcode @device', () => {
  const { readFileSync } = process.getBuiltinModule('node:fs')
  expect(readFileSync(process.env.SCANNER, 'utf8')).toMatch(/^\d{13}$/m)
})
