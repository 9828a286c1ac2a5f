// The `testRunner` of each project. Jest may put this file through the user's transform, and cannot
// always load ESM here, so it is CommonJS and holds nothing but the way to the rest.

export = function testRunner(...parameters: unknown[]): unknown {
  return load().runFile(...parameters)
}

function load(): { runFile: (...parameters: unknown[]) => unknown } {
  // Not at the top, where the transform is still hooked in. Nor by `import()`, whose turn of the
  // event loop lets Jest's reporter start a timer that delays the exit by 100 ms.
  // The file is the bundle of worker/run-file.ts.
  try {
    return require('./jest-hooks/build/run-file.js') as ReturnType<typeof load>
  } catch (cause) {
    // The words of `OUR_FAILURE`, which cannot be imported here.
    throw new Error(`testfilter could not filter this file: ${String(cause)}`, { cause })
  }
}
