# Sourced by the scripts in a checkout: finds the JDK, installs what is missing, and builds.
# Everything here prints to standard error.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
source "$ROOT/scripts/find-java.sh"
find_java javac

# install_packages WHAT APT DNF ZYPPER: installs packages, or prints the command and fails.
install_packages() {
  local what=$1 command
  if command -v apt-get >/dev/null; then
    command="apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $2"
  elif command -v dnf >/dev/null; then
    command="dnf install -y -q $3"
  elif command -v zypper >/dev/null; then
    command="zypper --non-interactive install $4"
  else
    echo "perdure: $what is missing: install it with your package manager" >&2
    return 1
  fi
  local sudo=()
  ((EUID == 0)) || sudo=(sudo -n)
  if "${sudo[@]}" true 2>/dev/null; then
    echo "perdure: $what is missing; installing it" >&2
    "${sudo[@]}" sh -c "$command" </dev/null >&2 && return
  fi
  echo "perdure: $what is missing; install it with: sudo sh -c '$command'" >&2
  return 1
}

need_compiler() {
  echo '#include <sys/mman.h>' | cc -E - &>/dev/null ||
    install_packages "a C compiler" "gcc libc6-dev" "gcc glibc-devel" "gcc glibc-devel"
}

need_libpmem() {
  [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) == *libpmem.so.1* ]] ||
    install_packages libpmem libpmem1 libpmem libpmem1
}

maven() {
  (cd "$ROOT" && ./mvnw --batch-mode --no-transfer-progress "$@" </dev/null)
}

# is_fresh MODULE: whether no source has changed since MODULE was last built here.
is_fresh() {
  local stamp=$ROOT/$1/target/.built
  [[ -f $stamp && -z $(find "$ROOT"/pom.xml "$ROOT"/*/pom.xml "$ROOT"/*/src/main \
    "$ROOT"/bindings/src/generated -newer "$stamp" -print -quit) ]]
}

# build MODULE: builds it, with its libraries in target/lib, unless it is fresh.
build() {
  is_fresh "$1" && return
  (
    flock 9
    is_fresh "$1" && exit
    need_compiler || exit 1
    # Ordinary files work without it.
    need_libpmem || true
    echo "perdure: building" >&2
    maven --quiet -Dquick -Dmaven.test.skip --projects "$1" --also-make package >&2 || exit 1
    touch "$ROOT/$1/target/.built"
  ) 9>"$ROOT/.build.lock"
}

# test_class_path [MODULE [OPTION...]]: builds the tests of MODULE (tests) with these options for
# Maven, and prints the class path that runs a main method among them.
test_class_path() {
  local target=$ROOT/${1:-tests}/target
  maven --quiet -Dquick --projects "${1:-tests}" "${@:2}" --also-make test-compile \
    dependency:build-classpath -Dmdep.outputFile=target/test-class-path >&2 || return
  echo "$target/test-classes:$target/classes:$(<"$target/test-class-path")"
}

# exec_kafka_main PROFILE CLASS [ARGUMENT...]: becomes a main method among the tests of the kafka
# module. PROFILE is broker or '!broker'. Temporary files go to TMPDIR, or else to kafka/target,
# since /tmp may be in memory.
exec_kafka_main() {
  local class_path
  need_compiler
  need_libpmem || true
  class_path=$(test_class_path kafka --activate-profiles "$1")
  exec "$JAVA_HOME/bin/java" --enable-native-access=ALL-UNNAMED \
    -Djava.io.tmpdir="${TMPDIR:-$ROOT/kafka/target}" -cp "$class_path" "${@:2}"
}
