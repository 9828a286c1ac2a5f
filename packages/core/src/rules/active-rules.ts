import { holds, type Facts } from './condition.js'
import type { Description } from '../model/description.js'
import { RuleIndex, type FileRules } from './rule-index.js'
import type { Rule } from './rule.js'

/** A list of rules as one run sees it: only those whose `when` holds, looked up once a file. */
export class ActiveRules {
  private readonly variesByProject: boolean
  private readonly projects = new Map<string | undefined, { rules: Rule[]; index: RuleIndex }>()
  private readonly files = new WeakMap<Description, FileRules>()

  constructor(
    readonly all: readonly Rule[],
    private readonly facts: Omit<Facts, 'project'>,
  ) {
    this.variesByProject = all.some(({ when }) =>
      when?.terms.some(({ name }) => name === 'project'),
    )
    if (!this.variesByProject) this.inProject(undefined)
  }

  forFile(file: Description): FileRules {
    let rules = this.files.get(file)
    if (!rules) {
      rules = this.inProject(file.project).index.forFile(file.path)
      this.files.set(file, rules)
    }
    return rules
  }

  /** The rules that apply in at least one of the projects that were asked about. */
  applied(): readonly Rule[] {
    const lists = [...this.projects.values()].map(({ rules }) => rules)
    return lists.length === 1 ? (lists[0] ?? []) : [...new Set(lists.flat())]
  }

  private inProject(name: string | undefined): { rules: Rule[]; index: RuleIndex } {
    const project = this.variesByProject ? name : undefined
    let active = this.projects.get(project)
    if (!active) {
      const facts = { ...this.facts, project }
      const rules = this.all.filter(({ when }) => !when || holds(when, facts))
      this.projects.set(project, (active = { rules, index: new RuleIndex(rules) }))
    }
    return active
  }
}
