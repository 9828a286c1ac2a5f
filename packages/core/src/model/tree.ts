import { Description } from './description.js'

/** Arranges files under their folders, below one root whose path is ".". First come, first listed. */
export function inFolders(files: readonly Description[], depth: number = 0): Description {
  const groups = new Map<string | Description, Description[]>()
  for (const file of files) {
    const names = file.path.split('/')
    const key = names.length > depth + 1 ? (names[depth] ?? '') : file
    if (groups.get(key)?.push(file) === undefined) groups.set(key, [file])
  }
  const children = [...groups].map(([key, members]) =>
    typeof key === 'string' ? inFolders(members, depth + 1) : key,
  )
  const path = files[0]?.path.split('/').slice(0, depth).join('/') || '.'
  return Description.folder(path, { children })
}

/** The tree with just the kept nodes and what is around them, or nothing if none is kept. */
export function prune(node: Description, isKept: (node: Description) => boolean): Description[] {
  if (isKept(node)) return [node]
  const children = node.children.flatMap((child) => prune(child, isKept))
  return children.length > 0 ? [node.withChildren(children)] : []
}
