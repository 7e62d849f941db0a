package io.perdure.tests.dax;

import io.perdure.Durability;
import java.nio.file.Path;
import java.util.Locale;

/** The guest's three kinds of storage, as tests/dax/init sets them up. */
enum Place {
  DEVDAX("/dev/dax0.0", Durability.PMEM),
  FSDAX("/fsdax/main.pool", Durability.PMEM),
  /** Behind the guest's page cache, which a kill really loses. */
  DISK("/disk/main.pool", Durability.SYNC);

  private final String pool;
  private final Durability automatic;

  Place(String pool, Durability automatic) {
    this.pool = pool;
    this.automatic = automatic;
  }

  Path pool() {
    return Path.of(pool);
  }

  /** Another file on the same file system. */
  Path file(String name) {
    return pool().resolveSibling(name);
  }

  /** The mode that {@code auto} must choose here. */
  Durability automatic() {
    return automatic;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
