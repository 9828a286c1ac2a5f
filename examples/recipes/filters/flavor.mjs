/** Keeps the tests of one product flavour, and those that name no flavour. */
export default class FlavorFilter {
  /** @param {{ flavor?: string }} options */
  constructor({ flavor }) {
    if (!flavor) throw new Error('name a flavour, as in ./filters/flavor.mjs?flavor=free')
    this.tag = `flavor=${flavor}`
  }

  /** @returns {string} */
  describe() {
    return this.tag
  }

  /**
   * @param {import('testfilter').Description} test
   * @returns {boolean}
   */
  shouldRun({ tags }) {
    return tags.includes(this.tag) || !tags.some((tag) => tag.startsWith('flavor='))
  }
}
