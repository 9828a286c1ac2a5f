# This workflow passes `npm run lint:workflows`, but has not run on GitHub yet.
name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with: { node-version: 24, package-manager-cache: false }
      - run: npm test

  everything:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      # The oldest Node that the package supports.
      - uses: actions/setup-node@v6
        with: { node-version: 20, package-manager-cache: false }
      # For actionlint and Windows' Node. The scripts take Wine and Chromium from apt if they are missing.
      - uses: mamba-org/setup-micromamba@v3
      - run: .ci/run
