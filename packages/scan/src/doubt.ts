/** Thrown at the first thing that may declare a test in a way that the scan cannot follow. */
export class Doubt extends Error {
  /** Where in the module's source it is, if it has a place. */
  readonly offset: number | undefined

  constructor(message: string, at?: { readonly start: number }) {
    super(message)
    this.offset = at?.start
  }
}

/** Words any failure as a reason to load, so that a fault in the scan costs time and never a test. */
export function explainDoubt(error: unknown, file: string, source = ''): string {
  if (!(error instanceof Doubt)) return `${file}: cannot be scanned (${String(error)})`
  if (error.offset === undefined) return `${file}: ${error.message}`
  return `${file}:${source.slice(0, error.offset).split('\n').length}: ${error.message}`
}
