# Sourced by scripts/test-dax: puts together the guest's kernel, initramfs and disks.

PATH=$PATH:/sbin:/usr/sbin
GUEST_MODULES=(virtio_pci virtio_blk crc32c_generic ext4 nfit nd_pmem dax_pmem device_dax)

need_guest_tools() {
  command -v qemu-system-x86_64 >/dev/null ||
    install_packages QEMU qemu-system-x86 qemu-system-x86-core qemu-x86
  command -v ndctl >/dev/null || install_packages ndctl ndctl ndctl ndctl
  command -v busybox >/dev/null || install_packages BusyBox busybox-static busybox busybox
  command -v cpio >/dev/null || install_packages cpio cpio cpio cpio
  command -v mke2fs >/dev/null || install_packages mke2fs e2fsprogs e2fsprogs e2fsprogs
}

# Prints the folder of an unpacked kernel. Installing one would change how this machine boots.
find_kernel() {
  local cache=${XDG_CACHE_HOME:-$HOME/.cache}/perdure/kernel package download
  if [[ -n ${PERDURE_KERNEL:-} || -d $cache ]]; then
    echo "${PERDURE_KERNEL:-$cache}"
    return
  fi
  package=$(apt-cache depends linux-image-amd64 2>/dev/null | grep -om1 'linux-image-[0-9].*') || {
    echo "perdure: Debian's kernel package is unknown here: run apt-get update on Debian, or set" \
      "PERDURE_KERNEL to a folder with an unpacked kernel and its modules" >&2
    return 1
  }
  echo "perdure: the guest's kernel is missing; unpacking $package into $cache" >&2
  mkdir -p "${cache%/*}"
  download=$(mktemp -d "$cache.XXXXXX")
  (cd "$download" && apt-get download -qq "$package" >&2 && dpkg-deb -x ./*.deb unpacked &&
    mv -T unpacked "$cache") || true
  rm -rf "$download"
  [[ -d $cache ]] && echo "$cache"
}

# add_libraries ROOT FILE...: copies the shared libraries that the files need, each to its own path.
add_libraries() {
  local root=$1
  shift
  { ldd "$@" 2>/dev/null || true; } | sed -nE 's/^\s+(\S+ => )?(\/.*) \(0x.*/\2/p' | sort -u |
    while read -r library; do
      [[ $library == "$JAVA_HOME"/* ]] || cp -L --parents "$library" "$root"
    done
}

# add_module ROOT KERNEL NAME: copies a module after those it needs, and lists it for init to load.
add_module() {
  local root=$1 kernel=$2 name=${3//-/_} file needed
  local copy=$root/modules/$name.ko
  [[ ! -e $copy ]] || return 0
  file=$(find "$kernel" -name "${name//_/[-_]}.ko*" -print -quit)
  case $file in
    '') return 0 ;; # Built into the kernel.
    *.xz) xz -dc "$file" ;;
    *.zst) zstd -dc "$file" ;;
    *) cat "$file" ;;
  esac >"$copy.part"
  mv "$copy.part" "$copy"
  for needed in $(tr '\0' '\n' <"$copy" | sed -n 's/^depends=//p' | tr , ' '); do
    add_module "$root" "$kernel" "$needed"
  done
  echo "$name" >>"$root/modules/order"
}

make_initramfs() {
  local root=$1/root kernel=$2 libpmem module tool
  mkdir -p "$root"/{bin,sbin,lib,dev,proc,sys,tmp,modules,programs,disk,fsdax}
  cp "$ROOT/tests/dax/init" "$root"
  cp "$(command -v busybox)" "$root/bin"
  for tool in ndctl mke2fs; do
    cp -L "$(command -v $tool)" "$root/sbin"
  done
  libpmem=$(ldconfig -p | awk '$1 == "libpmem.so.1" && /x86-64/ && !seen++ { print $NF }')
  cp -L --parents "$libpmem" "$root"
  add_libraries "$root" "$root"/{bin,sbin}/* "$libpmem" \
    "$JAVA_HOME"/{bin/java,lib/server/libjvm.so,lib/lib{syslookup,nio,net,zip}.so}
  for module in "${GUEST_MODULES[@]}"; do
    add_module "$root" "$kernel" "$module"
  done
  (cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$1/initramfs"
  rm -rf "$root"
}

# The read-only disk: the JDK, Perdure and the guest's program.
make_programs() {
  local root=$1/programs
  mkdir -p "$root"/{jdk/bin,classes}
  cp -L "$JAVA_HOME/bin/java" "$root/jdk/bin"
  # A distribution's JDK links to files elsewhere, and to some that are not installed.
  (cd "$JAVA_HOME" && find -L conf lib -type f ! -name src.zip ! -name ct.sym -print0 |
    xargs -0 cp -L --parents -t "$root/jdk")
  cp -r "$ROOT/cli/target/lib" "$root"
  cp -r "$ROOT/cli/target/classes/." "$root/classes"
  rm "$root/classes/module-info.class"
  "$JAVA_HOME/bin/javac" -proc:none -cp "$root/classes:$root/lib/*" -d "$root/classes" \
    "$ROOT"/tests/src/test/java/io/perdure/tests/dax/*.java
  mke2fs -q -t ext4 -O ^has_journal -d "$root" "$1/programs.img" 1G >/dev/null
  rm -rf "$root"
}

# make_guest FOLDER
make_guest() {
  local kernel image
  kernel=$(find_kernel)
  image=$(find "$kernel" -type f -name 'vmlinuz*' -print -quit)
  [[ -n $image ]] || {
    echo "perdure: there is no vmlinuz under $kernel" >&2
    return 1
  }
  cp "$image" "$1/vmlinuz"
  make_initramfs "$1" "$kernel"
  make_programs "$1"
  truncate -s 128M "$1"/nvdimm{0,1}.img
  mke2fs -q -t ext4 -b 4096 "$1/disk.img" 256M >/dev/null
}
