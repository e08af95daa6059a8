name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python3 packaging/run.py test
      - if: runner.os == 'Linux' && matrix.python == '3.11'
        run: python3 packaging/run.py lint

  bundle:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python3 packaging/run.py bundle
      - name: Detect and report with the bundle
        run: |
          program="$PWD/dist/ied-viewer/ied-viewer"
          cd "$RUNNER_TEMP"
          "$program" simulate --minutes 2 -o night.edf
          "$program" detect "*.edf"
          "$program" import night.edf night.csv
          "$program" export night.edf -o copy.edf
          "$program" report night.edf -o night.pdf
      # An upload loses links and the right to execute, which an archive keeps.
      - if: runner.os == 'macOS'
        run: tar -czf dist/ied-viewer-macos.tar.gz -C dist "IED Viewer.app"
      - uses: actions/upload-artifact@v4
        with:
          name: ied-viewer-${{ runner.os }}
          path: ${{ runner.os == 'Windows' && 'dist/ied-viewer' || 'dist/*.tar.gz' }}
          if-no-files-found: error
