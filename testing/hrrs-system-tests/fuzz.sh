#!/usr/bin/env bash
# Fuzzes the parsers, after "mvn package -DskipTests -Dmaven.test.skip=false":  fuzz.sh SECONDS [TARGET...]
# An input that fails is left in src/test/resources/fuzz, where the tests pick it up.
set -euo pipefail
cd "$(dirname "$0")"
seconds=${1:?give the seconds for each target}
shift
[ $# -gt 0 ] || set -- BASE64 BLOB GOR ACCESS_LOG PCAP PCAPNG TCP JSONL HAR WEBSOCKET RAW POSTGRESQL SQL TELEGRAM BODY \
  DIFF HTTP1 GOR_BINARY GOR_JSON GOR_FLAGS ROUTES SESSION STUB SETTING HTTP_CLIENT HTTP2_SERVER POSTGRESQL_SERVER

for artifact in com.code-intelligence:jazzer:0.30.0 com.code-intelligence:jazzer-api:0.30.0 org.assertj:assertj-core:3.27.7; do
  compgen -G "target/fuzz/lib/$(cut -d: -f2,3 <<<"$artifact" | tr : -).jar" >/dev/null ||
    mvn -q dependency:copy -Dartifact="$artifact" -DoutputDirectory=target/fuzz/lib
done
classes="target/fuzz/lib/*:target/test-classes:../hrrs-test-support/target/classes:../../hrrs-cli/target/hrrs.jar"

failed=0
for target; do
  corpus=target/fuzz/$target findings=src/test/resources/fuzz/$target
  mkdir -p "$corpus" "$findings"
  java -cp "$classes" dev.hrrs.system.FuzzTarget "$target" "$corpus"
  # Jazzer's check of sun.misc.Unsafe fails on Netty's queues.
  java -Xmx256m -XX:-OmitStackTraceInFastThrow -Dtarget="$target" -cp "$classes" com.code_intelligence.jazzer.Jazzer \
    --target_class=dev.hrrs.system.FuzzTarget --instrumentation_includes='dev.hrrs.**' --reproducer_path=target/fuzz \
    --disabled_hooks=com.code_intelligence.jazzer.sanitizers.UnsafeSanitizer \
    -max_total_time="$seconds" -max_len=4096 -timeout=20 -artifact_prefix="$findings/" "$corpus" >"$corpus.log" 2>&1 || failed=1
  echo "$target: $(grep -a -m1 -E '^(Done|== Java Exception|==.*ERROR)' "$corpus.log")"
done
exit $failed
