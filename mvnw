#!/usr/bin/env bash
# Runs Maven on a JDK 22 or later, which need not be the default one. It installs Maven if need be.
set -euo pipefail
source "$(dirname "$(readlink -f "$0")")/scripts/setup.sh"
command -v mvn >/dev/null || install_packages Maven maven maven maven

# From JDK 24 on, Maven's own use of native code and of sun.misc.Unsafe prints warnings.
options=--enable-native-access=ALL-UNNAMED
(($(java_major "$JAVA_HOME") < 24)) || options+=" --sun-misc-unsafe-memory-access=allow"
# A build is over before the optimizing compiler has paid for itself.
options+=" -XX:TieredStopAtLevel=1 -XX:+UseParallelGC -Xms512m"
MAVEN_OPTS="$options ${MAVEN_OPTS:-}" exec mvn "$@"
