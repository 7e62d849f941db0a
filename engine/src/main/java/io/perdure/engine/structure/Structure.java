package io.perdure.engine.structure;

import io.perdure.DamagedPoolException;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Guards;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A named structure in an open pool, with the operations that programs call. All else that is done
 * to it is done by its {@code StructureType}.
 */
public abstract class Structure {
  protected final Pool pool;
  protected final Memory memory;
  protected final CatalogEntry entry;

  /** Every operation needs it, and here it is one load nearer. */
  private final Guards guards;

  private volatile boolean dropped;

  protected Structure(Pool pool, CatalogEntry entry) {
    this.pool = pool;

    this.guards = pool.guards();
    this.memory = pool.medium().pool();
    this.entry = entry;
  }

  public final CatalogEntry entry() {
    return entry;
  }

  public final Pool pool() {
    return pool;
  }

  /** The number of keys. It is exact when no update is running. */
  public abstract long size();

  /** Whether iteration yields the keys in rising order. */
  public abstract boolean isSorted();

  /** Turns later operations away. */
  public final void markDropped() {
    dropped = true;
  }

  /** Throws if the structure is dropped or its pool is closed. It costs two loads. */
  public final void checkOpen() {
    if (pool.isClosed()) {
      throw new IllegalStateException("the store is closed");
    }
    if (dropped) {
      throw gone();
    }
  }

  public final boolean isDropped() {
    return dropped;
  }

  /** Begins an operation, unless the structure is dropped or its pool is closed. */
  public final Guard enter() {
    Guard guard = guards.enter();
    if (dropped) {
      guard.exit();
      throw gone();
    }
    return guard;
  }

  private IllegalStateException gone() {
    return new IllegalStateException("'" + entry.name() + "' has been dropped");
  }

  /** Runs an update that may allocate on the Java heap, making room in the pool as it needs. */
  public final <T extends @Nullable Object> T write(Function<Guard, T> update) {
    return Updates.run(pool, this, update);
  }

  /** More steps than any traversal can take: under one guard it meets no node twice. */
  public static long fuel(Memory memory) {
    return memory.size() / Long.BYTES;
  }

  protected final long fuel() {
    return fuel(memory);
  }

  protected final DamagedPoolException cycle(long node) {
    return entry.damaged("the links form a cycle or are out of order", node);
  }
}
