name: ci
on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      # Debian 12, whose packages .ci/run installs. Ubuntu has another Coq, and Chromium only as a snap.
      image: python:3.11-bookworm
      # The tests kill solvers, which an init must reap, and Chromium needs shared memory.
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/run
