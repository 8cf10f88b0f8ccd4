# Builds the desktop packages on each system, and runs the window's smoke test on what was built.
name: Packages

on:
  workflow_dispatch:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: windows-latest
            program: release/win-unpacked/ShimDesk.exe
          - system: macos-latest
            program: release/mac-arm64/ShimDesk.app/Contents/MacOS/ShimDesk
          - system: ubuntu-latest
            program: /opt/ShimDesk/shimdesk-app
            display: xvfb-run --auto-servernum --server-args='-screen 0 1280x1024x24'
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npm run dist
      - name: Install the deb, whose AppArmor profile allows Chromium's sandbox
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y xvfb ./release/*.deb
      - name: Run the demo in the window
        run: ${{ matrix.display }} npx vitest run test/e2e/window.test.ts
        env:
          SHIMDESK_APP: ${{ matrix.program }}
      - uses: actions/upload-artifact@v4
        with:
          name: shimdesk-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.exe
            release/*.dmg
            release/*.AppImage
            release/*.deb
