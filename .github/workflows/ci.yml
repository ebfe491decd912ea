name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        java: ['17', '25']
    # The script installs Debian's packages, and the tests of live capture need root.
    container: debian:12
    steps:
      - name: Install Git and Maven
        run: apt-get update -qq && apt-get install -y -qq bzip2 ca-certificates git maven
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: ${{ matrix.java }}
          cache: maven
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run
