import { readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { Description } from '../model/description.js'
import { isInside, realPath, relativePath } from '../platform/paths.js'
import { firstOmission, type Omission } from './gates/gate.js'
import type { PossibleTest, Scanner } from '../model/scanner.js'
import type { FileAccount, FileRef } from './account.js'
import type { Policy } from './policy.js'

const SCANNED_OUT: Omission = { by: 'scan', reason: 'its source holds no test that could run' }

/** Decides which files need not be loaded: by what is known of their paths, then by their source. */
export async function admit(refs: readonly FileRef[], policy: Policy): Promise<FileAccount[]> {
  const accounts = refs.map((ref) => openAccount(ref, policy))
  // A run that `requires` empties passes, so a file must not count for that if it was never wanted.
  const open = accounts.filter(({ omission }) => !omission || omission.by === 'requires')
  if (policy.settings.scan) await scan(open, policy.settings.trust)
  return accounts
}

function openAccount(ref: FileRef, { settings, tagger, gates: all }: Policy): FileAccount {
  // The root is a real path, and the runner may have been started through a link to it.
  const file = isInside(settings.root, ref.file)
    ? ref.file
    : join(realPath(dirname(ref.file)), basename(ref.file))
  const path = relativePath(settings.root, file)
  const tags = tagger?.forFile(path, readSource(ref.file))
  const description = Description.file(path, { project: ref.project, tags: tags?.common })
  const gates = all.flatMap((gate) => gate.forFile(description, tags) ?? [])
  return {
    ref,
    description,
    tags,
    gates,
    omission: firstOmission(gates, ({ ruledOut }) => ruledOut),
  }
}

async function scan(accounts: readonly FileAccount[], trust: readonly string[]): Promise<void> {
  const scanners = new Map<string, Scanner>()
  for (const account of accounts) {
    const { file, projectId, scanHost } = account.ref
    const wishes = account.gates.flatMap(({ wants }) => wants ?? [])
    if (wishes.length === 0 || !scanHost) continue
    let scanner = scanners.get(projectId)
    if (!scanner) scanners.set(projectId, (scanner = await scanHost({ trust })))
    const possible: PossibleTest[] = []
    const { load } = await scanner.scan(file, (test) => {
      possible.push(test)
      return wishes.every((wants) => wants(test))
    })
    if (!load) Object.assign(account, { omission: SCANNED_OUT, possible })
  }
}

function readSource(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    // The runner will meet the same fault when it loads the file, and report it in its place.
    return undefined
  }
}
