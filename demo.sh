#!/usr/bin/env bash
# Records the example shop and its calls to a payment service, stops that service, replays the
# recording, and finds two regressions in the shop's next version.
# Needs Java 17+, Maven and curl.
# With --no-build it uses the jars as they are.
set -euo pipefail
cd "$(dirname "$0")"

out=target/demo
hrrs=hrrs-cli/target/hrrs.jar
shop=examples/spring/target/shop.jar

step() { printf '\n== %s\n' "$*"; }
fail() { echo "demo: $*" >&2; exit 1; }
call() { curl --silent --show-error --noproxy '*' --max-time 20 "$@"; }

for tool in java mvn curl; do
  command -v "$tool" >/dev/null || fail "$tool is not installed"
done

sources_newer_than() { find . -name target -prune -o \( -path '*/src/main/*' -o -name pom.xml \) -type f -newer "$1" -print; }
is_stale() { [ ! -f "$hrrs" ] || [ ! -f "$shop" ] || [ -n "$(sources_newer_than "$hrrs")" ]; }
if [ "${1:-}" != --no-build ] && is_stale; then
  step "Building"
  mvn --batch-mode --quiet -DskipTests --projects hrrs-cli,examples/spring --also-make package
fi

rm -rf "$out"
mkdir -p "$out"

pids=()
trap 'kill "${pids[@]}" 2>/dev/null; wait "${pids[@]}" 2>/dev/null || true' EXIT
trap 'exit 130' INT TERM

start_shop() { # name, flags
  java -XX:TieredStopAtLevel=1 -jar "$shop" --server.port=0 --shop.payments="$payments" "${@:2}" >"$out/$1.log" 2>&1 &
  pids+=($!)
}

url_of() {
  for _ in $(seq 600); do
    port=$(sed -n 's/.*started on port \([0-9]*\).*/\1/p' "$out/$1.log")
    [ -z "$port" ] || { echo "http://127.0.0.1:$port"; return; }
    ! grep -q 'APPLICATION FAILED\|Application run failed' "$out/$1.log" || break
    sleep 0.2
  done
  fail "$1 did not start; see $out/$1.log"
}

step "Starting the payment service and the shop"
java examples/spring/src/main/java/dev/hrrs/example/spring/PaymentService.java >"$out/payments.log" 2>&1 &
pids+=($!)
payments=$(url_of payments)
start_shop shop --hrrs.output="$out/traffic.csv" --hrrs.outgoing=true
url=$(url_of shop)
echo "$payments $url"

step "Recording"
call --fail -X PUT "$url/hrrs?enabled=true"
for visitor in $(seq 20); do
  product=$((visitor % 3 + 1))
  call -o /dev/null -X OPTIONS "$url/products"
  call -o /dev/null -H "X-Tracking-Id: visitor-$visitor" "$url/products?q=tea"
  call -o /dev/null "$url/products/$product"
  cookies=$out/cookies
  csrf=$(call -c "$cookies" -d "user=user$visitor&password=secret$visitor" "$url/login" | cut -d '"' -f 4)
  order=$(call -b "$cookies" -H "X-CSRF-Token: $csrf" -H 'Content-Type: application/json' \
    -d "{\"product\":$product,\"quantity\":2}" "$url/orders" | tr -c 0-9 ' ' | awk '{print $1}')
  call -o /dev/null -b "$cookies" "$url/orders/$order"
  rm "$cookies"
done
call --fail -X PUT "$url/hrrs?enabled=false"
call --fail "$url/hrrs"

step "Stopping both"
kill "${pids[@]}"
wait "${pids[@]}" || true
pids=()

step "Distilling"
bin/hrrs distill -i "$out/traffic.csv" -s examples/scripts/clean.js --redact credentials -o "$out/clean.csv.gz"

step "Starting the shop, a twin of it, and its next version, all on stubs"
start_shop stubbed --hrrs.stubs="$out/clean.csv.gz"
start_shop twin --hrrs.stubs="$out/clean.csv.gz"
start_shop next --hrrs.stubs="$out/clean.csv.gz" --shop.version=2
url=$(url_of stubbed)
twin=$(url_of twin)
next=$(url_of next)
echo "$url $twin $next"

step "Replaying, with each visitor five times over"
bin/hrrs replay -i "$out/clean.csv.gz" --target "$url" --stubbed --multiply 5 --loop --duration 5s \
  --fail-if 'errors>0' --fail-if 'mismatches>0' --fail-if 'unresolved>0' \
  --report "$out/report.html" -oj "$out/run.jtl" -om "$out/metrics.txt"

step "Comparing the next version with the other two"
status=0
bin/hrrs diff -i "$out/clean.csv.gz" --baseline "$url" --baseline "$twin" --candidate "$next" --stubbed \
  --report "$out/diff.html" || status=$?
[ "$status" = 1 ] || fail "the regressions in the next version were not found"

step "The files are in $PWD/$out"
ls "$out"
echo "Open file://$PWD/$out/report.html and file://$PWD/$out/diff.html"
