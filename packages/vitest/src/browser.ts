import { SourceMap, type SourceMapPayload } from 'node:module'
import { fileURLToPath } from 'node:url'
import type { TestProject } from 'vitest/node'
import { causesOf, type CollectedNode, type CollectedSuite, type NodeVerdict } from '#core'
import { snapshotUpdateUnder, type Expectation } from '#core/worker'

/** Holds the code that runs in the browser, of this package and of the core. */
const PACKAGES = fileURLToPath(new URL('../..', import.meta.url))
  .replaceAll('\\', '/')
  .replace(/\/$/, '')

/** All that a browser says of a module that could not be transformed, or whose import could not. */
const FETCH_FAILED =
  /^(?:Failed to fetch|error loading) dynamically imported module|^Importing a module script failed/

/** We may be installed outside the folders that the browser's server is allowed to serve. */
export function allowOurFiles({ browser }: TestProject): void {
  const allowed = browser?.vite.config.server.fs.allow
  if (allowed && !allowed.includes(PACKAGES)) allowed.push(PACKAGES)
}

type Command = (name: string, context: { testPath?: string }, ...rest: unknown[]) => unknown
/** For each browser: the effect on each test of a `failing` or `flaky` rule, by file and name. */
const effects = new WeakMap<object, Map<string, Expectation['effect'] | undefined>>()

/** Keeps `-u` from a known failure's `toMatchScreenshot`, which the server compares and writes. */
export function holdBackScreenshots(
  project: TestProject,
  file: string,
  collected: CollectedSuite,
  verdict: NodeVerdict,
): void {
  const browser = project.browser as { triggerCommand?: Command } | undefined
  const trigger = browser?.triggerCommand
  if (!trigger) return
  const byName = effects.get(browser) ?? new Map<string, Expectation['effect'] | undefined>()
  const note = (node: CollectedNode | undefined, name: string, inner: NodeVerdict): void => {
    if (node?.kind === 'test') byName.set(`${name} > ${node.title}`, inner.expectation?.effect)
    if (node?.kind !== 'suite') return
    const path = node === collected ? name : `${name} > ${node.title}`
    for (const child of inner.children ?? []) note(node.children[child.index], path, child)
  }
  note(collected, file, verdict)
  if (effects.has(browser)) return
  effects.set(browser, byName)
  browser.triggerCommand = (name, context, ...rest): unknown => {
    const effect = byName.get(`${context.testPath} > ${String(rest[1])}`)
    if (name !== '__vitest_screenshotMatcher' || !effect) return trigger(name, context, ...rest)
    const config = project.serializedConfig
    const updateSnapshot = snapshotUpdateUnder(effect, config.snapshotOptions.updateSnapshot)
    const value = { ...config, snapshotOptions: { ...config.snapshotOptions, updateSnapshot } }
    const held = { project: { value: Object.create(project, { serializedConfig: { value } }) } }
    return trigger(name, Object.create(context, held), ...rest)
  }
}

/** The browser's message names a port and no cause. The server can tell what went wrong. */
export async function withServerErrors(
  project: TestProject | undefined,
  file: string,
  collected: CollectedSuite,
): Promise<CollectedSuite> {
  const [first] = collected.children
  if (!project?.browser || first?.kind !== 'error' || !FETCH_FAILED.test(first.message))
    return collected
  const { client } = project.browser.vite.environments
  const pending = new Set([...project.config.setupFiles, file])
  let error: CollectedNode = { ...first, message: `Cannot fetch a module\n${first.message}` }
  try {
    for (const id of pending) {
      await client.transformRequest(id)
      for (const { id: next } of client.moduleGraph.getModuleById(id)?.importedModules ?? []) {
        if (next && !next.includes('/node_modules/') && !next.startsWith('\0')) pending.add(next)
      }
    }
  } catch (thrown) {
    error = causesOf(thrown)[0] ?? error
  }
  return { ...collected, children: [error] }
}

/** A browser gives positions in the code that it was served. */
export function withSourcePositions(
  project: TestProject | undefined,
  file: string,
  collected: CollectedSuite,
): CollectedSuite {
  const graph =
    project?.config.browser.enabled && project.browser?.vite.environments.client.moduleGraph
  const modules = graph ? [...(graph.getModulesByFile(file) ?? [])] : []
  const payload = modules.findLast(({ transformResult }) => transformResult)?.transformResult?.map
  if (!payload?.mappings) return collected
  const map = new SourceMap(payload as unknown as SourceMapPayload)
  const move = <Node extends CollectedNode>(node: Node): Node => {
    const at = node.kind === 'error' ? undefined : node.position
    const found = at && map.findEntry(at.line - 1, (at.column ?? 1) - 1)
    return {
      ...node,
      ...(found &&
        'originalLine' in found && {
          position: { line: found.originalLine + 1, column: found.originalColumn + 1 },
        }),
      ...(node.kind === 'suite' && { children: node.children.map(move) }),
    }
  }
  return move(collected)
}
