import type { Adapter } from '#core'
import { VERSIONS } from './version.js'

export const adapter: Adapter = {
  name: 'vitest',
  ...VERSIONS,
  hasConfig: (folder) =>
    folder.names.some(
      (name) =>
        /^vitest\.(?:config|workspace)\.(?:[cm]?[jt]s|json)$/.test(name) ||
        // A Vite config may be there for the application alone.
        (/^vite\.config\.[cm]?[jt]s$/.test(name) &&
          /\bvitest\b|\btest\s*:/.test(folder.read(name))),
    ),
  setUp: {
    key: 'plugins',
    from: 'testfilter/vitest',
    call: 'testFilter',
    advice: [
      'Add the plugin to your Vitest config:',
      "  import { testFilter } from 'testfilter/vitest'",
      '  export default defineConfig({ plugins: [testFilter()] })',
    ],
    newConfig: {
      name: 'vitest.config.mjs',
      text: "import { testFilter } from 'testfilter/vitest'\n\nexport default { plugins: [testFilter()] }\n",
    },
  },
  flags: {
    subcommands: ['run', 'watch', 'dev'],
    otherCommands: ['related', 'list', 'bench', 'typecheck', 'init'],
    aliases: { c: 'config', r: 'root', t: 'testnamepattern', u: 'update', w: 'watch' },
    switches:
      /^(?:allowonly|cache|clearscreen|color|coverage|dangerously.*|detect.*|disable.*|dom|expandsnapshotdiff|fileparallelism|globals|hideskippedtests|includetasklocation|isolate|lastfailed|logheapusage|open|passwithnotests|printconsoletrace|run|standalone|stricttags|typecheck|ui|update|watch)$|\.(?:all|concurrent|enabled|headless|only|shuffle)$/,
    incidental:
      /^(?:coverage|outputfile|api)(?:\.|$)|^(?:watch|run|ui|open|standalone|bail|reporters?)$/,
    forWholeRuns: /^(?:shard|lastfailed|update|bail)$/,
    predictable:
      /^(?:allowonly|browser|cache|clearscreen|color|config(?:loader)?|dangerously.*|detect.*|diff|dir|disable.*|dom|environment|exclude|execargv|expandsnapshotdiff|expect|fileparallelism|globals|hideskippedtests|includetasklocation|isolate|logheapusage|m(?:ax|in)workers|maxconcurrency|mode|passwithnotests|pool(?:options)?|printconsoletrace|project|retry|root|sequence|silent|slowtestthreshold|stricttags|tagsfilter|testnamepattern|.*timeout|typecheck|update|vmmemorylimit)(?:\.|$)/,
    workers: /^(?:fileparallelism|m(?:ax|in)workers)$/,
    oneWorker: '--no-file-parallelism',
    oneWorkerVariables: { VITEST_MAX_WORKERS: '1' },
    noBail: '--bail=0',
  },
  runsInOwnProcess: false,
  variables: ['TEST', 'VITEST'],
  inspect: async (args) => (await import('./launch.js')).inspectVitest(args),
  launch: async (args) => (await import('./launch.js')).vitestLaunch({ bail: 0 }, args),
  runCommand: async (args, options) =>
    (await import('./launch.js')).runVitestCommand(args, options),
}
