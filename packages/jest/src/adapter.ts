import type { Adapter } from '#core'
import { VERSIONS } from './version.js'

export const adapter: Adapter = {
  name: 'jest',
  ...VERSIONS,
  hasConfig: ({ names, manifest }) =>
    'jest' in manifest || names.some((name) => /^jest\.config\.(?:[cm]?[jt]s|json)$/.test(name)),
  setUp: {
    key: 'testSequencer',
    from: 'testfilter/jest',
    advice: ['Set this key in your Jest config:', "  testSequencer: 'testfilter/jest'"],
    newConfig: {
      name: 'jest.config.cjs',
      text: "module.exports = { testSequencer: 'testfilter/jest' }\n",
    },
  },
  flags: {
    subcommands: [],
    otherCommands: [],
    aliases: {
      b: 'bail',
      c: 'config',
      e: 'expand',
      env: 'testenvironment',
      f: 'onlyfailures',
      i: 'runinband',
      o: 'onlychanged',
      t: 'testnamepattern',
      u: 'updatesnapshot',
      w: 'maxworkers',
    },
    switches:
      /^(?:all|automock|bail|cache|changedfileswithancestor|ci|(?:collect)?coverage|colors?|debug|detect.*|erroronde.*|expand|findrelatedtests|forceexit|injectglobals|json|lastcommit|logheapusage|(?:no)?stacktrace|notify|only.*|passwithnotests|randomize|(?:clear|reset|restore)mo.*|runinband|runtestsbypath|showseed|silent|skipfilter|testlocationinresults|updatesnapshot|usestderr|verbose|waitfor.*|watch(?:all|man)?|workerthreads)$/,
    lists:
      /(?:patterns|projects|reporters)$|^(?:module(?:directories|fileextensions|paths)|roots|setupfiles.*|snapshotserializers|testmatch|testregex)$/,
    incidental:
      /coverage|^(?:watch(?:all)?|notify.*|bail|reporters|json|outputfile|testresultsprocessor|verbose|expand|colors?)$/,
    forWholeRuns: /^(?:shard|onlyfailures|updatesnapshot|bail)$/,
    predictable:
      /^(?:automock|cache(?:directory)?|ci|(?:clear|reset|restore)mo.*|config|detect.*|erroronde.*|forceexit|global.*|injectglobals|logheapusage|max.*|module.*|(?:no)?stacktrace|openhandlestimeout|passwithnotests|preset|prettierpath|(?:ignore|select)?projects|randomize|resolver|root(?:dir|s)|runinband|runtestsbypath|(?:show)?seed|setupfiles.*|silent|snapshotserializers|test(?:environment.*|locationinresults|match|namepattern|path.*|regex|timeout)|transform.*|updatesnapshot|usestderr|waitfor.*|watchman|worker.*)$/,
    workers: /^(?:runinband|maxworkers)$/,
    oneWorker: '--runInBand',
    noBail: '--bail=0',
  },
  runsInOwnProcess: true,
  variables: ['JEST_WORKER_ID'],
  inspect: async (args) => (await import('./launch.js')).inspectJest(args),
  launch: async (args) => (await import('./launch.js')).jestLaunch({}, args),
  runCommand: async (args, options) => (await import('./launch.js')).runJestCommand(args, options),
}
