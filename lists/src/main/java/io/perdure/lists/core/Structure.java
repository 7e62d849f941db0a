package io.perdure.lists.core;

import io.perdure.DamagedPoolException;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Medium;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A named structure in an open pool. */
public abstract class Structure {
  protected final Pool pool;
  protected final Memory memory;
  protected final CatalogEntry entry;

  private final Medium medium;
  private volatile boolean dropped;

  protected Structure(Pool pool, CatalogEntry entry) {
    this.pool = pool;
    this.medium = pool.medium();
    this.memory = medium.pool();
    this.entry = entry;
  }

  public final CatalogEntry entry() {
    return entry;
  }

  /** Turns later operations away. */
  public final void markDropped() {
    dropped = true;
  }

  /**
   * Makes the pool hold this structure as one chain of links from its head, which is how a clean
   * pool holds every structure. No operation may be running.
   */
  public void save() {}

  /** Gives back what the structure holds besides nodes and records, once it has been dropped. */
  public void release() {}

  /** The error for something that no update and no crash can leave. */
  public static DamagedPoolException damaged(CatalogEntry entry, String what, long offset) {
    return new DamagedPoolException("in '" + entry.name() + "', " + what + " at offset " + offset);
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

  protected final Guard enter() {
    Guard guard = pool.enter();
    if (dropped) {
      guard.exit();
      throw gone();
    }
    return guard;
  }

  private IllegalStateException gone() {
    return new IllegalStateException("'" + entry.name() + "' has been dropped");
  }

  /** Throws if an earlier write failed to reach the medium. */
  protected final void checkWritable() {
    medium.checkWritable();
  }

  /** Runs an update that may allocate on the Java heap, making room in the pool as it needs. */
  protected final <T extends @Nullable Object> T write(Function<Guard, T> update) {
    for (long history = 0; ; ) {
      checkWritable();
      Guard guard = enter();
      try {
        return update.apply(guard);
      } catch (NoRoom e) {
        // Room is made below, outside the guard.
      } catch (RuntimeException | Error e) {
        pool.requireRecovery();
        throw e;
      } finally {
        guard.exit();
      }
      history = pool.makeRoom(history);
    }
  }

  /** More steps than any traversal can take: under one guard it meets no node twice. */
  public static long fuel(Memory memory) {
    return memory.size() / Long.BYTES;
  }

  protected final long fuel() {
    return fuel(memory);
  }

  protected final DamagedPoolException cycle(long node) {
    return damaged(entry, "the links form a cycle or are out of order", node);
  }

  /** Throws unless a line is one of this structure's nodes. */
  protected final void checkOwned(long node) {
    if (node % Memory.LINE != 0 || Node.owner(memory.follow(node + Node.STATE)) != entry.id()) {
      throw damaged(entry, "a link leads to a line that is not one of its nodes", node);
    }
  }
}
