# Copy to .github/workflows. Set the variable HRRS_TARBALL to where you keep the tarball,
# and change the names of the jar and the recording to yours.
name: Compare with main

on: pull_request

permissions:
  contents: read

jobs:
  diff:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          path: new
      - uses: actions/checkout@v4
        with:
          path: old
          ref: ${{ github.base_ref }}
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: '17'
      - name: Install HRRS
        shell: bash
        env:
          TARBALL: ${{ vars.HRRS_TARBALL }}
        run: |
          mkdir hrrs
          curl -fsSL "$TARBALL" | tar -xz -C hrrs --strip-components=1
          echo "$PWD/hrrs/bin" >>"$GITHUB_PATH"
      - name: Build both versions
        run: for version in old new; do mvn --batch-mode --quiet --file "$version" package -DskipTests; done
      - name: Compare
        run: |
          cp new/src/test/resources/clean.csv.gz .
          start() { java -jar "$1/target/shop.jar" --server.port="$2" --hrrs.stubs=clean.csv.gz >"$2.log" 2>&1 & }
          start old 8081
          start old 8082
          start new 8083
          for port in 8081 8082 8083; do curl -s -o /dev/null --retry 90 --retry-connrefused --retry-delay 1 "localhost:$port"; done
          hrrs diff -i clean.csv.gz --stubbed --baseline localhost:8081 --baseline localhost:8082 --candidate localhost:8083 \
            --report diff.html --junit diff.xml
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: verdict
          path: |
            diff.*
            *.log
