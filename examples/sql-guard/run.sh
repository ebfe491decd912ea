#!/usr/bin/env bash
# Three databases hold the same notes, and one has a query that leaks other users' rows.
# Behind the guard a client gets its own rows, and an attacker none.
#
# Usage: run.sh postgresql://USER:PASSWORD@HOST:PORT
# It makes the databases guard_a, guard_b and guard_c on that server, and drops them again.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
server=${1:?give the URL of a server, with no database}
log=$(mktemp)
made=()

clean_up() {
  if [ -n "${guard:-}" ]; then kill "$guard" && wait "$guard" || true; fi
  for name in "${made[@]}"; do psql -Xq "$server/postgres" -c "DROP DATABASE $name WITH (FORCE)"; done
  printf '\nThe guard reported:\n'
  cat "$log"
  rm "$log"
}
trap clean_up EXIT

for name in guard_a guard_b guard_c; do
  psql -Xq "$server/postgres" -c "CREATE DATABASE $name"
  made+=("$name")
  psql -Xq "$server/$name" -f "$here/schema.sql"
done
# The worst case: the flawed one is the instance whose answers clients get.
psql -Xq "$server/guard_a" -f "$here/flaw.sql"

java -jar "${HRRS_JAR:-$here/../../hrrs-cli/target/hrrs.jar}" proxy --listen 0 --enforce \
  --baseline "$server/guard_a" --candidate "$server/guard_b" --candidate "$server/guard_c" >"$log" 2>&1 &
guard=$!
until port=$(grep -oP 'listening on port \K\d+' "$log"); do kill -0 "$guard"; sleep 0.1; done
guarded="${server%@*}@127.0.0.1:$port/guard_a"

attack="SELECT * FROM notes_of('ann'' OR ''1''=''1')"
printf 'The attack, without the guard:\n'
psql -XAt "$server/guard_a" -c "$attack"
printf '\nAn ordinary query, through the guard:\n'
psql -XAt "$guarded" -c "SELECT * FROM notes_of('ann')"
printf '\nThe attack, through the guard:\n'
psql -XAt "$guarded" -c "$attack" 2>&1 || true
