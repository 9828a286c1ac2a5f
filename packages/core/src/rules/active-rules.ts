import { RuleIndex, type FileRules } from './rule-index.js'
import type { Rule } from './rule.js'

/** Where a test file is. Both paths start at the root. */
export interface FilePlace {
  readonly path: string
  /** The runner's project, if that has a name. */
  readonly project?: string
  readonly projectRoot?: string
}

/** Whether the config of `folder` applies in a project. The run's own config has no folder. */
export function governs(folder: string | undefined, projectRoot: string | undefined): boolean {
  return folder === undefined || `${projectRoot}/`.startsWith(`${folder}/`)
}

export function namesProject({ when }: Rule): boolean {
  return when?.terms.some(({ name }) => name === 'project') === true
}

/** A list of rules as one run sees it: only those that apply in a file's project, looked up once. */
export class ActiveRules {
  private readonly variesByProject: boolean
  private readonly projects = new Map<string, { rules: Rule[]; index: RuleIndex }>()
  private readonly files = new WeakMap<FilePlace, FileRules>()

  constructor(
    readonly all: readonly Rule[],
    /** Asked about the rules that have a `when`. */
    readonly holds: (rule: Rule, project: string | undefined) => boolean,
  ) {
    this.variesByProject = all.some((rule) => rule.folder !== undefined || namesProject(rule))
    if (!this.variesByProject) this.inProject({})
  }

  forFile(file: FilePlace): FileRules {
    let rules = this.files.get(file)
    if (!rules) {
      rules = this.inProject(this.variesByProject ? file : {}).index.forFile(file.path)
      this.files.set(file, rules)
    }
    return rules
  }

  /** The rules that apply in at least one of the projects that were asked about. */
  applied(): readonly Rule[] {
    const lists = [...this.projects.values()].map(({ rules }) => rules)
    return lists.length === 1 ? (lists[0] ?? []) : [...new Set(lists.flat())]
  }

  private inProject({ project, projectRoot }: Partial<FilePlace>): {
    rules: Rule[]
    index: RuleIndex
  } {
    const key = `${project}\0${projectRoot}`
    let active = this.projects.get(key)
    if (!active) {
      const rules = this.all.filter(
        (rule) => governs(rule.folder, projectRoot) && (!rule.when || this.holds(rule, project)),
      )
      this.projects.set(key, (active = { rules, index: new RuleIndex(rules) }))
    }
    return active
  }
}
