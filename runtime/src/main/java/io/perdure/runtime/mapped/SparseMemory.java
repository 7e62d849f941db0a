package io.perdure.runtime.mapped;

import io.perdure.runtime.ForwardingMemory;
import io.perdure.spi.Memory;
import java.util.Arrays;

/**
 * Reads a file's holes as zeros without touching them. On tmpfs even reading a hole through a
 * mapping allocates it, and raises a signal if there is no room.
 */
final class SparseMemory extends ForwardingMemory {
  /** The start and the end of each hole, in rising order. */
  private final long[] holes;

  SparseMemory(Memory inner, long[] holes) {
    super(inner);
    this.holes = holes;
  }

  @Override
  public long load(long offset) {
    return offset < size() && boundsUpTo(offset) % 2 == 1 ? 0 : super.load(offset);
  }

  @Override
  public void read(long offset, byte[] target, int from, int length) {
    for (int done = 0; done < length; ) {
      long at = offset + done;
      int passed = boundsUpTo(at);
      long room = passed < holes.length && at >= 0 ? holes[passed] - at : length;
      int piece = (int) Math.min(length - done, room);
      if (passed % 2 == 1) {
        Arrays.fill(target, from + done, from + done + piece, (byte) 0);
      } else {
        super.read(at, target, from + done, piece);
      }
      done += piece;
    }
  }

  /** Counts the bounds at or below an offset, which is odd inside a hole. */
  private int boundsUpTo(long offset) {
    return Math.abs(Arrays.binarySearch(holes, offset) + 1);
  }
}
