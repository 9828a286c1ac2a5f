// What zod's tests import from `vitest`, in Jest's terms. Matchers that Jest lacks are not supplied,
// so the tests that use them fail, as they do on the first day of any port.

/** Assertions about types are the compiler's business: at run time any chain of them passes. */
const expectTypeOf = new Proxy(() => {}, { get: () => expectTypeOf, apply: () => expectTypeOf })

module.exports = { afterEach, beforeEach, describe, expect, expectTypeOf, it, test, vi: jest }
