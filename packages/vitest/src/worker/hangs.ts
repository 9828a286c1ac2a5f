// Tells the watch of `hangAfter` what runs, and how long that may take.
import type { RunnerTask } from 'vitest'
import type { watchFile, WatchSettings } from '#core'
import { before } from './hooks.js'
import type { Runner } from './runner-api.js'
import { testsOf, titlesOf } from './tasks.js'

const watched = new WeakSet<Runner>()

/** For a runner that has our other hooks, once it is about to load a file. */
export async function watchForHangs(
  runner: Runner,
  settings: WatchSettings,
  project: string,
  file: string,
): Promise<void> {
  const loaded = (await import(/* @vite-ignore */ settings.module)) as {
    watchFile: typeof watchFile
  }
  const watch = loaded.watchFile(settings, project, file)
  if (watched.has(runner)) return
  watched.add(runner)
  const open = new Set<RunnerTask>()
  function leave(task: RunnerTask): void {
    if (open.delete(task)) watch.leave(task)
  }
  function enter(task: RunnerTask): void {
    // A test that skips itself does not announce its end.
    for (const each of open) if (each.mode === 'skip') leave(each)
    if (task.mode !== 'run' || task.result?.state === 'fail') return
    open.add(task)
    const timeout = task.type === 'test' ? task.timeout : 1
    const parent = task === task.file ? undefined : (task.suite ?? task.file)
    watch.enter(task, titlesOf(task), { timeout, parent, isConcurrent: task.concurrent })
    if (!Number(runner.config.hookTimeout)) watch.allow(Infinity)
  }
  before(runner, 'onCollected', (files) =>
    watch.declare(files.flatMap(testsOf).map((test) => [test, titlesOf(test)])),
  )
  before(runner, 'onBeforeRunSuite', enter)
  before(runner, 'onBeforeRunTask', enter)
  before(runner, 'onAfterRunTask', leave)
  before(runner, 'onAfterRunSuite', leave)
  before(runner, 'onAfterRunFiles', () => watch.end())

  // Vitest sets one of these as it calls a test or hook: before 5, and from 5 on.
  for (const key of ['_currentTaskTimeout', '_deadline']) {
    let value: unknown
    Object.defineProperty(runner, key, {
      get: () => value,
      set(next?: { startTime: number; endTime: number }) {
        value = next
        if (next) watch.allow(Number(next) || next.endTime - next.startTime)
      },
    })
  }
}
