#!/bin/sh
# Packs hrrs.jar with a Java runtime, the launcher, completions and the manual.
# Maven's dist profile runs it, in hrrs-cli, with its JDK and the version.
set -eu
jdk=$1
name=hrrs-$2
tree=target/dist/$name

rm -rf target/dist
mkdir -p "$tree/bin" "$tree/lib" "$tree/completions" "$tree/examples"
# Beyond the standard: elliptic curves, charsets, Kerberos, and what Netty and the script engine use.
"$jdk/bin/jlink" --no-header-files --no-man-pages --output "$tree/runtime" --add-modules \
  java.se,jdk.charsets,jdk.crypto.ec,jdk.jfr,jdk.management,jdk.naming.dns,jdk.net,jdk.security.auth,jdk.security.jgss,jdk.unsupported,jdk.zipfs
cp ../bin/hrrs "$tree/bin"
cp target/hrrs.jar "$tree/lib"
cp -R ../README.md ../CONTRIBUTING.md ../LICENSE ../docs "$tree"
cp -R ../examples/deploy ../examples/routes ../examples/scripts ../examples/sql-guard "$tree/examples"
"$tree/runtime/bin/java" -jar target/hrrs.jar completion >"$tree/completions/hrrs"
tar -czf "target/$name.tar.gz" -C target/dist "$name"
rm -rf target/dist
