// The type checker reads all that its config includes, and so also the type tests that we leave out.
import type { SerializedError, TestProject, TestSpecification } from 'vitest/node'

/** What TypeScript's parser reports. After one of these, `tsc` checks no types in any file. */
const SYNTAX_CODE = /^(?:1\d{3}|8\d{3}|17\d{3}|180(?:09|16|26|29|30)|2657|2754|2809|2819)$/

interface Typechecker {
  getOutput(): string
  getResult(): { readonly sourceErrors: readonly unknown[] }
}

export class DroppedTypeTests {
  private readonly files = new Set<string>()
  private readonly projects = new Set<TestProject>()

  add({ pool, moduleId, project }: TestSpecification): void {
    if (pool !== 'typescript') return
    this.files.add(moduleId)
    this.projects.add(project)
  }

  hold(error: unknown): boolean {
    return this.fileOf(error) !== undefined
  }

  /** One whose syntax error has kept the other type tests from being checked. */
  blocker(): string | undefined {
    for (const project of this.projects) {
      const { typechecker } = project as { typechecker?: Typechecker }
      const codes = typechecker?.getOutput().match(/(?<=: error TS)\d+/g) ?? []
      if (!codes.every((code) => SYNTAX_CODE.test(code))) continue
      const error = typechecker?.getResult().sourceErrors.find((each) => this.hold(each))
      if (error) return this.fileOf(error)
    }
    return undefined
  }

  private fileOf(error: unknown): string | undefined {
    const { name, stacks } = Object(error) as Partial<SerializedError>
    const file = stacks?.[0]?.file ?? ''
    return name === 'TypeCheckError' && this.files.has(file) ? file : undefined
  }
}
