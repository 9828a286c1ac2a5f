import { cached } from '../platform/collections.js'
import { RuleIndex, type FileRules } from './rule-index.js'
import type { Rule } from './rule.js'

/** Where a test file is. Both paths start at the root. */
export interface FilePlace {
  readonly path: string
  /** The runner's project, if that has a name. */
  readonly project?: string
  readonly projectRoot?: string
}

/** A key for maps: equal for one file in one project, in every run. */
export function fileKey({ path, project = '' }: FilePlace): string {
  return `${project}\0${path}`
}

/** Whether the config of `folder` applies in a project. The run's own config has no folder. */
export function governs(folder: string | undefined, projectRoot: string | undefined): boolean {
  return folder === undefined || `${projectRoot}/`.startsWith(`${folder}/`)
}

export function namesProject({ when }: Rule): boolean {
  return when?.terms.some(({ name }) => name === 'project') === true
}

type ProjectRules = { rules: Rule[]; index: RuleIndex }

/** A list of rules as one run sees it: only those that apply in a file's project, looked up once. */
export class ActiveRules {
  private readonly variesByProject: boolean
  private readonly projects = new Map<string, ProjectRules>()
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
    const place = this.variesByProject ? file : {}
    return cached(this.files, file, () => this.inProject(place).index.forFile(file.path))
  }

  /** The rules that apply in at least one of the projects that were asked about. */
  applied(): readonly Rule[] {
    const lists = [...this.projects.values()].map(({ rules }) => rules)
    return lists.length === 1 ? (lists[0] ?? []) : [...new Set(lists.flat())]
  }

  private inProject({ project, projectRoot }: Partial<FilePlace>): ProjectRules {
    return cached(this.projects, `${project}\0${projectRoot}`, () => {
      const rules = this.all.filter(
        (rule) => governs(rule.folder, projectRoot) && (!rule.when || this.holds(rule, project)),
      )
      return { rules, index: new RuleIndex(rules) }
    })
  }
}
