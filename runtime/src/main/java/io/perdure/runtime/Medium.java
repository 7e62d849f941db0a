package io.perdure.runtime;

import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.spi.Memory;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a pool takes from the machine. There is a mapped one, and the crash checker's
 * simulated one.
 */
public interface Medium extends AutoCloseable {
  /** What to call the pool in a message. */
  String name();

  /** The persistent memory. */
  Memory pool();

  /** Whether it has no bytes at all, not even part of a word. */
  boolean isEmpty();

  /** Zeroed volatile memory that lasts until it is released or the medium closes. */
  Memory scratch(long bytes);

  /** As {@link #scratch}, for memory that fills from its start and is read at random. */
  Memory denseScratch(long bytes);

  /** Gives scratch memory back. Nobody may touch it afterwards. */
  void release(Memory scratch);

  /** Zeroed volatile memory that stays usable after closing, for what latecomers must look at. */
  Memory control(int bytes);

  /** Makes a range durable whatever the mode, including what other threads wrote to it. */
  default void sync(long offset, long length) {
    sync(offset, length, length, length);
  }

  /**
   * As {@link #sync(long, long)}, where only the first {@code width} bytes of every {@code stride}
   * mean anything. A file is synced throughout all the same, since it needs its whole length.
   */
  void sync(long offset, long length, long stride, long width);

  /**
   * Says that the pool is recovered and marked in use, and that updates follow. Nothing is running.
   */
  default void beginUpdates() {}

  /**
   * Says that no updates follow, for now or for good. Nothing is running, and saying it again does
   * nothing.
   */
  default void endUpdates() {}

  /**
   * Makes durable what has been flushed and drained, in a mode whose drain does not wait for that.
   */
  default void syncUpdates() {}

  /**
   * Whether each flush reaches the medium before any later store does, even without a drain. That
   * holds while there is a log.
   */
  default boolean keepsOrder() {
    return false;
  }

  /** The bytes of the log that are not yet durable. Any thread may ask, even after closing. */
  default long logLag() {
    return 0;
  }

  /** As {@link #logLag}, for the durable bytes that no checkpoint has freed yet. */
  default long checkpointLag() {
    return 0;
  }

  /** Says that a range is about to be read, or written, from end to end. */
  void prefault(long offset, long length, boolean write);

  /** The size that the pool can reach while it is open. */
  long capacity();

  /** A clause that says why the capacity is less than was wanted, and what to do; else null. */
  default @Nullable String shortage() {
    return null;
  }

  /** How much scratch memory to take, of this many bytes, for something that can do with less. */
  default long affordable(long bytes) {
    return bytes;
  }

  /**
   * Durably lengthens the persistent memory to at least this size.
   *
   * @throws PoolFullException if the disk has no room
   */
  void extend(long size);

  /** Gives up what lies beyond a size, which a crash may bring back. Nothing may be running. */
  default void shorten(long size) {}

  /** What a flush and a drain really protect against; never {@code AUTO}. */
  Durability guarantee();

  /** Whether stores stay in this process, so that there is nothing to sync or to close cleanly. */
  default boolean isReadOnly() {
    return false;
  }

  /** Throws if the medium is read-only, or a write has ever failed to reach it. */
  void checkWritable();

  /**
   * Makes {@link #checkWritable} throw if the file has been shortened or can no longer be reached.
   */
  default void noticeTruncation() {}

  /** A number that changes when the machine restarts. */
  long bootId();

  /** A number that differs for a copy of the pool's file, and changes when that is written to. */
  default long stamp() {
    return 0;
  }

  /** An unpredictable number. */
  long random();

  /** How many operations can be under way at once; a power of two. */
  int slots();

  /** How many threads recovery may use. */
  int parallelism();

  /** A number that stays the same for the calling thread. */
  int thread();

  /**
   * Lets other threads run.
   *
   * @param attempt how often the caller has paused for this reason before
   * @return false once the caller has waited so long that, if it can, it should give up
   */
  boolean pause(int attempt);

  /** Unmaps everything but the control memory, and lets others open the pool. Writes nothing. */
  @Override
  void close();
}
