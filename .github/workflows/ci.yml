name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # The linters, cargo-deny, every test, and both editors.
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt
      - run: rustup default 1.95
      - run: bash .ci/run
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: screenshots
          path: target/editor-tests/screenshots
          if-no-files-found: ignore

  # The binary is the only crate that touches the system, and its tests drive all the others.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-26, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install 1.95 --profile minimal
      - run: rustup default 1.95
      - run: cargo test --locked --package ocl-lsp --no-fail-fast
      - run: cargo xtask test-packages --debug
