import { Description } from '../model/description.js'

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
