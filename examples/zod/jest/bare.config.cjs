module.exports = {
  roots: ['<rootDir>/src'],
  testMatch: ['**/*.test.ts'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }],
  },
  moduleNameMapper: {
    '^vitest$': '<rootDir>/vitest-shim.cjs',
    // The sources name each other as they will be called once compiled.
    '^(\\.{1,2}/.*)\\.js$': '$1',
    '^zod(/.*)?$': '<rootDir>/src$1',
  },
  watchman: false,
}
