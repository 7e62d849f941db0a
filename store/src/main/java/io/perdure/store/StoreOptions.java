package io.perdure.store;

import io.perdure.Durability;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.mapped.Capacity;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.runtime.mapped.PendingPool;
import java.time.Duration;
import java.util.Objects;

/** How to make or open a store. Immutable: each method returns a changed copy. */
public final class StoreOptions {
  private static final StoreOptions DEFAULTS =
      new StoreOptions(
          Durability.AUTO,
          0,
          0,
          Allocators.DEFAULT,
          false,
          MappedMedium.DEFAULT_SYNC_INTERVAL,
          0,
          false);

  final Durability durability;
  final long fixedSize;

  /** Zero unless the user has set it. */
  private final long maxSize;

  final String allocator;
  final boolean overwriteDevice;
  final Duration syncInterval;

  /** Zero unless the user has set it. */
  final long memoryLimit;

  final boolean readOnly;

  private StoreOptions(
      Durability durability,
      long fixedSize,
      long maxSize,
      String allocator,
      boolean overwriteDevice,
      Duration syncInterval,
      long memoryLimit,
      boolean readOnly) {
    this.durability = durability;
    this.fixedSize = fixedSize;
    this.maxSize = maxSize;
    this.allocator = allocator;
    this.overwriteDevice = overwriteDevice;
    this.syncInterval = syncInterval;
    this.memoryLimit = memoryLimit;
    this.readOnly = readOnly;
  }

  /** {@return options for a pool that survives power loss, and grows by itself up to 256 GiB} */
  public static StoreOptions defaults() {
    return DEFAULTS;
  }

  /** Sets what an update survives. It may differ at each opening. */
  public StoreOptions durability(Durability durability) {
    Objects.requireNonNull(durability, "durability");
    return new StoreOptions(
        durability,
        fixedSize,
        maxSize,
        allocator,
        overwriteDevice,
        syncInterval,
        memoryLimit,
        readOnly);
  }

  /**
   * Sets how long an update may wait before it is written to the disk in {@link
   * Durability#BUFFERED} mode. The default is 100 milliseconds. It has no effect in the other
   * modes.
   *
   * @throws IllegalArgumentException if it is zero or negative
   */
  public StoreOptions syncInterval(Duration interval) {
    if (!Objects.requireNonNull(interval, "interval").isPositive()) {
      throw new IllegalArgumentException(
          "the sync interval must be positive, and is "
              + interval
              + ": to sync every update, use sync mode");
    }
    return new StoreOptions(
        durability,
        fixedSize,
        maxSize,
        allocator,
        overwriteDevice,
        interval,
        memoryLimit,
        readOnly);
  }

  /**
   * Sets how much memory the store may hold for changed pages of the pool, in {@link
   * Durability#SYNC} and {@link Durability#BUFFERED} mode. At the limit, updates wait while pages
   * are written. The default is an eighth of the memory of the machine or container, and at most 1
   * GiB.
   *
   * @throws IllegalArgumentException if it is less than 1 MiB
   */
  public StoreOptions memoryLimit(long bytes) {
    if (bytes < 1 << 20) {
      throw new IllegalArgumentException(
          "the memory limit must be at least 1 MiB, and is " + bytes + " bytes");
    }
    return new StoreOptions(
        durability, fixedSize, maxSize, allocator, overwriteDevice, syncInterval, bytes, readOnly);
  }

  /**
   * Gives a new pool this size, rounded up to 64 KiB, which only {@link Store#grow} changes. It has
   * no effect on a pool that exists. While the store is open, its file may be longer by a log.
   */
  public StoreOptions fixedSize(long bytes) {
    return new StoreOptions(
        durability,
        checkSize(bytes),
        maxSize,
        allocator,
        overwriteDevice,
        syncInterval,
        memoryLimit,
        readOnly);
  }

  /**
   * Sets the size up to which a pool without a fixed size grows by itself during this opening, and
   * reserves addresses for it to reach that size, by itself or through {@link Store#grow}. If the
   * process has too few left, opening logs a warning that gives the size that it can reach.
   */
  public StoreOptions maxSize(long bytes) {
    return new StoreOptions(
        durability,
        fixedSize,
        checkSize(bytes),
        allocator,
        overwriteDevice,
        syncInterval,
        memoryLimit,
        readOnly);
  }

  /**
   * Names the allocator of a new pool: {@code trace} (the default), {@code bitmap}, {@code active},
   * or any {@link io.perdure.spi.AllocatorProvider}. A pool that exists keeps its own.
   */
  public StoreOptions allocator(String name) {
    Objects.requireNonNull(name, "name");
    return new StoreOptions(
        durability, fixedSize, maxSize, name, overwriteDevice, syncInterval, memoryLimit, readOnly);
  }

  /**
   * Lets {@link Store#create} destroy whatever a devdax device holds. A file is never overwritten.
   */
  public StoreOptions overwriteDevice() {
    return new StoreOptions(
        durability, fixedSize, maxSize, allocator, true, syncInterval, memoryLimit, readOnly);
  }

  /**
   * Opens the pool for reading only, which changes no byte of it and needs no permission to write.
   * Any number of read-only stores may have a pool open, in any processes, but not beside a store
   * that writes. A pool that was left in use is recovered in this process's memory alone.
   *
   * <p>Updates, making and dropping structures, growing and compacting throw {@link
   * io.perdure.PerdureException}, and leave the store usable. The other options have no effect.
   */
  public StoreOptions readOnly() {
    return new StoreOptions(
        durability,
        fixedSize,
        maxSize,
        allocator,
        overwriteDevice,
        syncInterval,
        memoryLimit,
        true);
  }

  /** The size up to which the pool grows by itself. */
  long limit() {
    return maxSize != 0 ? maxSize : MappedMedium.DEFAULT_CAPACITY;
  }

  /** {@link Store#grow} is not bound by the limit. */
  Capacity capacity() {
    return new Capacity(maxSize, limit(), Math.max(maxSize, MappedMedium.DEFAULT_CAPACITY));
  }

  static long checkSize(long bytes) {
    if (bytes < PendingPool.MIN_SIZE || bytes > Geometry.MAX_SIZE) {
      throw new IllegalArgumentException(
          "a pool takes from 256 KiB to 16 TiB, and " + bytes + " bytes is outside that");
    }
    return bytes;
  }
}
