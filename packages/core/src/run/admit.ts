// Decides which files need not be loaded: by what is known of their paths, then by their source.
import { basename, dirname, join } from 'node:path'
import type { Settings } from '../config/settings.js'
import { Description } from '../model/description.js'
import type { Doubt, PossibleTest, Scanner } from '../model/scanner.js'
import { cached } from '../platform/collections.js'
import { isInside, realPath, relativePath } from '../platform/paths.js'
import { readIfPossible } from '../platform/text.js'
import { governs, type FilePlace } from '../rules/active-rules.js'
import { RuleIndex } from '../rules/rule-index.js'
import type { Rule } from '../rules/rule.js'
import { Tagger } from '../rules/tags/tagger.js'
import type { Gate, Omission } from './gates/gate.js'
import { pointing } from './positions.js'
import type { RunFile } from './run-file.js'
import type { Mode } from './run-options.js'
import type { FileRef } from './runner-info.js'

const SCANNED_OUT: Omission = { by: 'scan', reason: 'its source holds no test that could run' }

interface Needs {
  readonly mode: Mode
  readonly isShard: boolean
  /** If nothing asks about tags, no file is read for them. */
  readonly asksTags: boolean
  /** The rules that name a line. */
  readonly pointers: readonly Rule[]
  /** Told of the files before any gate is asked. */
  readonly onOffer: (places: readonly FilePlace[]) => unknown
}

export class Admission {
  private readonly scanners = new Map<string, Promise<Scanner> | undefined>()
  private readonly projects = new Map<string | undefined, { root?: string; tagger?: Tagger }>()

  constructor(
    private readonly settings: Pick<Settings, 'root' | 'assignTags' | 'scan' | 'trust'>,
    private readonly gates: readonly Gate[],
    private readonly needs: Needs,
  ) {}

  async admit(refs: readonly FileRef[]): Promise<RunFile[]> {
    if (refs.length === 0) return []
    const places = refs.map((ref) => this.placeOf(ref))
    this.needs.onOffer(places)
    const files = refs.map((ref, index) => this.open(ref, places[index] as FilePlace))
    if (this.needs.pointers.length > 0) await this.findLines(files)
    if (!this.settings.scan) return files
    // With nothing to load, only the sources can tell which titles may have been meant.
    const loadsNothing = files.every(({ learned }) => learned.omission)
    await Promise.all(files.map((file) => this.scan(file, loadsNothing)))
    return files
  }

  private placeOf(ref: FileRef): FilePlace {
    const { root } = this.settings
    // The root is a real path, and the runner may have been started through a link to it.
    const real = isInside(root, ref.file)
      ? ref.file
      : join(realPath(dirname(ref.file)), basename(ref.file))
    const projectRoot = this.projectAt(ref.projectRoot).root
    return { path: relativePath(root, real), project: ref.project, projectRoot }
  }

  private open(ref: FileRef, place: FilePlace): RunFile {
    const { tagger } = this.projectAt(ref.projectRoot)
    // If the file cannot be read, the runner will meet the same fault, and report it in its place.
    const tags = tagger?.forFile(place.path, readIfPossible(ref.file))
    const description = Description.file(place.path, { project: ref.project, tags: tags?.common })
    const gates = this.gates.flatMap((gate) => gate.forFile({ place, description, tags }) ?? [])
    const omissions = gates.flatMap(({ ruledOut }) => ruledOut ?? [])
    // A shard must be dealt the files that it had when they failed.
    const lateOmission = omissions.find(({ by }) => this.needs.isShard && by === 'failed-only')
    const [omission, ...others] = omissions.filter((each) => each !== lateOmission)
    const otherOmissions = this.needs.mode === 'explain' ? others : undefined
    const learned = { omission, otherOmissions }
    return { ref, place, description, tags, gates, lateOmission, learned }
  }

  private projectAt(folder: string | undefined): { root?: string; tagger?: Tagger } {
    return cached(this.projects, folder, () => {
      const root = folder && relativePath(this.settings.root, realPath(folder))
      const assigned = [...this.settings.assignTags].filter(([rule]) => governs(rule.folder, root))
      return { root, tagger: this.needs.asksTags ? new Tagger(new Map(assigned)) : undefined }
    })
  }

  private async findLines(files: readonly RunFile[]): Promise<void> {
    const index = new RuleIndex(this.needs.pointers.map(pointing))
    for (const file of files.filter(({ learned }) => !learned.omission)) {
      const rules = index.forFile(file.place.path).titledGroups.flatMap(({ titled }) => titled)
      const targets = rules.flatMap(({ selector }) => selector.position ?? [])
      if (targets.length === 0) continue
      const calls = await (await this.scannerOf(file.ref))?.calls(file.ref.file)
      file.lines = { targets, calls: calls ?? [] }
    }
  }

  private async scan({ ref, gates, learned }: RunFile, loadsNothing: boolean): Promise<void> {
    const { mode } = this.needs
    const { omission } = learned
    const wishes = gates.flatMap(({ wants }) => wants ?? [])
    // A run that `requires` empties passes, so a file must not count for that if it was never wanted.
    const isOpen = !omission || omission.by === 'requires'
    // These two modes ask about tests, where the scan would answer for whole files.
    const onlyLooks = mode === 'check' || mode === 'explain'
    const decides = isOpen && !onlyLooks && wishes.length > 0
    const looks = omission
      ? loadsNothing && omission.by === 'selection' && !omission.rule
      : onlyLooks
    const scanner = decides || looks ? await this.scannerOf(ref) : undefined
    if (!scanner) return

    const possible: PossibleTest[] = []
    const { load, doubt } = await scanner.scan(ref.file, (test) => {
      possible.push(test)
      return decides && wishes.every((wants) => wants(test))
    })
    if (!load) learned.possible = possible
    if (!load && decides) learned.omission = SCANNED_OUT
    if (doubt && !omission) learned.doubt = this.fromRoot(doubt)
  }

  private fromRoot(doubt: Doubt): Doubt {
    const others = doubt.others?.map((other) => this.fromRoot(other))
    return {
      ...doubt,
      file: relativePath(this.settings.root, doubt.file),
      ...(others && { others }),
    }
  }

  scannerOf({ projectId, scanner }: FileRef): Promise<Scanner> | undefined {
    const options = { trust: this.settings.trust, allDoubts: this.needs.mode === 'explain' }
    return cached(this.scanners, projectId, () => scanner?.(options))
  }
}
