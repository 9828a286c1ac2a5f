rules:
  - '!src/legacy' # Needs a server.
  - '!src/gpu.test.js > initializationError: *webgpu*'
  - '!src/cart.test.js > gone'
  - exclude: src/cart.test.js > Cart > removes
    when: node>=18
    reason: Too old.
    issue: 412
    owner: platform
    expires: 2020-03-01
  - { failing: src/date.test.js > leap seconds, error: Invalid time }
  - flaky: src/date.test.js > time zones
  - { slow: src/limits.test.js > crawls, timeout: 2m }
  - slow: src/limits.test.js > stumbles
  - { retry: src/limits.test.js > stumbles, times: 3 }
never: '#never'
order: { files: alphabetical }
scan: { trust: [some-package, ./other] }
durations: durations.json
