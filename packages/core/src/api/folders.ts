import { Description } from '../model/description.js'
import { groupBy } from '../platform/collections.js'

/** Arranges files under their folders, below one root whose path is ".". First come, first listed. */
export function inFolders(files: readonly Description[], depth: number = 0): Description {
  const groups = groupBy(files, (file) => {
    const names = file.path.split('/')
    return names.length > depth + 1 ? (names[depth] ?? '') : file
  })
  const children = [...groups].map(([key, members]) =>
    typeof key === 'string' ? inFolders(members, depth + 1) : key,
  )
  const path = files[0]?.path.split('/').slice(0, depth).join('/') || '.'
  return Description.folder(path, { children })
}
