# Runs the tests on real Windows, which `.ci/run` reaches only through Wine.
name: Windows

on:
  workflow_dispatch:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  test:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      # With CI set, a test fails where it lacks the public scans, DCMTK or POSIX. Here it may skip, and says so.
      - run: env -u CI npm test
        shell: bash
