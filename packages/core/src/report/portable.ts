// What lets a report be read on another machine.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

export type Portable = (text: string) => string

export function packageNameOf(folder: string): string | null {
  const file = join(folder, 'package.json')
  if (!existsSync(file)) return dirname(folder) === folder ? null : packageNameOf(dirname(folder))
  try {
    const { name } = JSON.parse(readFileSync(file, 'utf8').trim()) as { name?: unknown }
    return typeof name === 'string' ? name : null
  } catch {
    // The runner has the say on a broken package.json. The report can do without the name.
    return null
  }
}
