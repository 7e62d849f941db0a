package io.perdure.runtime;

import io.perdure.bindings.Libc;
import io.perdure.spi.Memory;
import java.lang.foreign.ValueLayout;
import java.lang.ref.Reference;
import java.util.Objects;

/**
 * The quickest way to read a {@link Memory}, for walks along links. Its method is final, so the
 * compiler checks no class, and one bound serves for all the words of a node. Memory that lies at
 * an address is its own window. Any other memory is asked for each word.
 */
@SuppressWarnings("ReachabilityFenceUsage") // An access that throws has touched nothing.
public abstract class Window {
  /**
   * Every aligned address. Masking with it lets the compiler drop the checks that {@link
   * Libc#EVERYTHING} makes.
   */
  protected static final long ADDRESSES = (1L << 60) - Long.BYTES;

  protected final long base;

  /** Any 64 bytes that start below this offset can be read at their address. */
  private int near;

  protected Window(long base) {
    this.base = base;
  }

  public static Window of(Memory memory) {
    if (memory instanceof Window window) {
      return window;
    }
    return new Window(0) {
      @Override
      public long load(long offset) {
        return memory.follow(offset);
      }
    };
  }

  /** Reads a word that is not near, and throws if there is none. */
  protected abstract long load(long offset);

  /** Says how many bytes lie at the base. */
  protected final void reach(long size) {
    near = Math.clamp(size - (Memory.LINE - 1), 0, Integer.MAX_VALUE);
  }

  /**
   * As {@link Memory#follow}, for one of the eight words that start at an offset.
   *
   * <p>The masks and {@code checkIndex} change nothing. They tell the compiler that the sum is a
   * valid address, and give each field a base of its own, so that the load itself can add the two
   * parts. A step along a list then takes the four cycles of one load.
   */
  public final long follow(long start, long field) {
    long near = this.near & Integer.MAX_VALUE;
    long fieldBase = (base + (field & (Memory.LINE - Long.BYTES))) & ADDRESSES;
    long word =
        Long.compareUnsigned(start, near) < 0
            ? Libc.EVERYTHING.get(
                ValueLayout.JAVA_LONG_UNALIGNED, fieldBase + Objects.checkIndex(start, near))
            : load(start + field);
    Reference.reachabilityFence(this);
    return word;
  }

  /** Reads a word to bring its line into the cache. Any offset will do, and the result is junk. */
  public final long touch(long offset) {
    return Long.compareUnsigned(offset, near) < 0 ? follow(offset, 0) : 0;
  }
}
