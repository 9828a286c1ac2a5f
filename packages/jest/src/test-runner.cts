// The `testRunner` of each project. Jest may put this file through the user's transform, and cannot
// always load ESM here, so it is CommonJS and holds nothing but the way to the rest.

export = function testRunner(...parameters: unknown[]): Promise<unknown> {
  return import('./worker/run-file.js').then(({ runFile }) =>
    Reflect.apply(runFile, undefined, parameters),
  )
}
