package io.perdure.runtime.mapped;

/** What kind of memory lies under a pool. */
public enum Backing {
  /** A DAX character device. */
  DEVDAX("persistent memory (devdax)"),
  /** A file that the kernel maps with MAP_SYNC. */
  FSDAX("persistent memory (fsdax)"),
  /** A file behind the page cache. */
  FILE("an ordinary file, cached in DRAM"),
  /** A file that exists only in DRAM. */
  TMPFS("a file in DRAM (tmpfs)");

  private final String description;

  Backing(String description) {
    this.description = description;
  }

  public boolean isDax() {
    return this == DEVDAX || this == FSDAX;
  }

  @Override
  public String toString() {
    return description;
  }
}
