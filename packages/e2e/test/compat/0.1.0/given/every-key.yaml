$schema: ./node_modules/testfilter/schema.json
rules:
  - '!src/legacy' # Needs a server.
  - include: src/legacy/parser.test.js > kept
  - exclude: src/cart.test.js > Cart > removes
    when: node>=18 & !offline
    reason: Too old.
    issue: 412
    owner: platform
    expires: 1 March 2020
  - { exclude: '#adds', when: offline }
  - '!src/cart.test.js > gone'
  - '!src/gpu.test.js > initializationError: *webgpu*'
  - { failing: src/date.test.js > leap seconds, error: Invalid time, issue: 'https://example.com/1' }
  - flaky: src/date.test.js > time zones
ruleFiles: more.txt
only: [src]
never: ['#never']
tags: '!slow'
assignTags: { slow: '#large *', online: ['#downloads'] }
requires: { online: offline }
conditions: { offline: ./offline.mjs }
filters:
  - { use: ./without.mjs, options: { title: unwanted } }
order: { files: alphabetical, tests: reverse }
strict: false
report: report.json
scan: true
sequencer: ./sequencer.cjs
profiles:
  quick: { rules: ['!#not quick'] }
  other: { only: other }
profile: quick
