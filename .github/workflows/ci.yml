name: CI

on:
  pull_request:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: rustup update stable
      - name: The libraries
        run: cargo build --locked
      - name: The Rust tests
        run: cargo test --locked --features internals --test solver --test internals
      - name: Programs in other languages
        # They need make, and skip what the runner lacks.
        if: runner.os != 'Windows'
        run: make test ARGS="--locked --test callers"
      - name: The Python package
        run: |
          python -m pip install ".[mp]" pytest
          python -m pytest bindings/python/tests/test_interface.py bindings/python/tests/test_questions.py
        shell: bash

  packages:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: test
    strategy:
      matrix:
        # An archive needs the glibc that it was built on, so these are the oldest runners.
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: rustup update stable
      - if: runner.os == 'Linux'
        run: make wheel dist
      - if: runner.os != 'Linux'
        run: python -m pip wheel --no-deps --wheel-dir target/wheels .
      - if: runner.os == 'macOS'
        run: make dist
      - if: runner.os == 'Windows'
        run: |
          cargo build --locked --release --package cmvroots
          mkdir -p target/dist
          tar czf "target/dist/cmvroots-${GITHUB_REF_NAME#v}-x86_64-windows.tar.gz" LICENSE-MIT LICENSE-APACHE \
            -C include cmvroots.h -C ../bindings/fortran cmvroots.f90 \
            -C ../../target/release cmvroots.dll cmvroots.dll.lib
      - uses: actions/upload-artifact@v4
        with:
          name: cmvroots-${{ matrix.os }}
          path: |
            target/wheels/*
            target/dist/*.tar.gz
          if-no-files-found: error
