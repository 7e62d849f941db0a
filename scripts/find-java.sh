# Sourced by the launchers. `find_java TOOL` exports as JAVA_HOME a Java 22+ that has bin/TOOL.

java_major() {
  sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$1/release" 2>/dev/null
}

find_java() {
  local tool=$1 on_path home
  on_path=$(command -v java) && on_path=$(dirname "$(dirname "$(readlink -f "$on_path")")")
  for home in "${JAVA_HOME:-}" "$on_path" /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /opt/java/* \
    /opt/*jdk* "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/*; do
    if [[ -x $home/bin/$tool ]] && (($(java_major "$home") + 0 >= 22)); then
      JAVA_HOME=$(readlink -f "$home")
      export JAVA_HOME
      return
    fi
  done
  echo "perdure: no JDK 22 or later was found: install one, or point JAVA_HOME at it" >&2
  exit 1
}

# In an ASCII locale, such as cron's, Java spoils every other character of its arguments.
allow_any_name() {
  [[ $(locale charmap 2>/dev/null) != ANSI_X3.4-1968 ]] || export LC_ALL=C.UTF-8
}
