package io.perdure.maps.blocks;

import io.perdure.runtime.Guard;
import io.perdure.runtime.format.Sealed;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;

/**
 * What a commit keeps in the pool: its status, and the old and the new value of each key. A slot
 * that takes part has the status {@link SlotState#MARKED}, and a <em>mark</em> in place of its
 * value.
 *
 * <pre>
 *   line:   0 checksum | offset of the status     8 the status, in the first line
 *           16 old, new     32 old, new     48 old, new
 *
 *            63            44 43               4 3         2      1          0
 *           +----------------+------------------+-----------+----------+----------+
 *   mark:   | seal, or maker | offset of a pair | tentative | new live | old live |
 *           +----------------+------------------+-----------+----------+----------+
 * </pre>
 *
 * A mark stands for the new value if it is not tentative and the status says committed, and else
 * for the old one. So a crash leaves nothing that has to be repaired before the maps can be read.
 */
final class Descriptor {
  /** How far a commit has come. */
  enum Status {
    /** After a crash it means the same as failed. */
    OPEN(0),
    FAILED(1),
    COMMITTED(2),
    /** Committed, and that is known to be on the medium. */
    DURABLE(3);

    private final int code;

    Status(int code) {
      this.code = code;
    }

    /** Whether the status word at an offset says that the commit has taken effect. */
    static boolean commits(long word, long offset) {
      return word == COMMITTED.word(offset) || word == DURABLE.word(offset);
    }

    long word(long offset) {
      return Sealed.mix(offset + code);
    }
  }

  static final int PAIRS_IN_LINE = 3;

  private static final int STATUS = 8;
  private static final int PAIR = 16;
  private static final long OLD_LIVE = 1;
  private static final long NEW_LIVE = 2;
  private static final long TENTATIVE = 12;
  private static final int SEAL_SHIFT = 44;
  private static final long SEAL = -1L << SEAL_SHIFT;

  private Descriptor() {}

  /** The offset of the status of the descriptor that has these extents. */
  static long status(long[] extents) {
    return Extent.offset(extents[0]) + STATUS;
  }

  /**
   * Writes and flushes the lines of an extent.
   *
   * @param values the old and the new value of each key, in turn
   * @param first the key of the first pair
   */
  static void write(Memory memory, long extent, long status, long[] values, int first) {
    byte[] image = new byte[Extent.lines(extent) * Memory.LINE];
    int next = 2 * first;
    for (int line = 0; line < image.length; line += Memory.LINE) {
      long sum = status + Extent.offset(extent) + line;
      for (int at = PAIR; at < Memory.LINE; at += Long.BYTES) {
        long value = next < values.length ? values[next++] : 0;
        TreeLayout.IMAGE.set(image, line + at, value);
        sum = fold(sum, value);
      }
      TreeLayout.IMAGE.set(image, line, status | (sum & SEAL));
    }
    if (first == 0) {
      TreeLayout.IMAGE.set(image, STATUS, Status.OPEN.word(status));
    }
    memory.write(Extent.offset(extent), image, 0, image.length);
    // Else a crash could keep a mark, and lose the value that it stands for.
    memory.flushLines(Extent.offset(extent), image.length);
  }

  /** The mark for a pair of an extent, in a slot with this tag. */
  static long mark(long extent, int pair, long tag, boolean oldLive, boolean newLive) {
    long line = Extent.offset(extent) + (long) (pair / PAIRS_IN_LINE) * Memory.LINE;
    long offset = line + (pair % PAIRS_IN_LINE + 1L) * PAIR;
    return sealed(offset | (oldLive ? OLD_LIVE : 0) | (newLive ? NEW_LIVE : 0), tag);
  }

  /** The tentative form of a mark, which differs for each running operation. */
  static long tentative(long mark, Guard maker) {
    return (mark & ~SEAL) | TENTATIVE | (long) maker.slot() << SEAL_SHIFT;
  }

  static boolean isTentative(long mark) {
    return (mark & TENTATIVE) == TENTATIVE;
  }

  static boolean isSamePair(long mark, long other) {
    return pair(mark) == pair(other);
  }

  static boolean isLive(long mark, boolean takesNew) {
    return (mark & (takesNew ? NEW_LIVE : OLD_LIVE)) != 0;
  }

  static long value(Memory memory, long mark, boolean takesNew) {
    return memory.follow(pair(mark) + (takesNew ? Long.BYTES : 0));
  }

  /** Checks the mark of a slot and its line, and returns the offset of their status. */
  static long statusOffset(TreeLayout layout, long slot, long state, long mark) {
    long line = pair(mark) & -Memory.LINE;
    if (line != pair(mark)
        && line < layout.memory.size()
        && (isTentative(mark) || mark == sealed(mark & ~SEAL, state & layout.compared))) {
      long header = layout.memory.follow(line);
      long sum = (header & ~SEAL) + line;
      for (int at = PAIR; at < Memory.LINE; at += Long.BYTES) {
        sum = fold(sum, layout.memory.follow(line + at));
      }
      if ((sum & SEAL) == (header & SEAL) && header % Memory.LINE != 0) {
        return header & ~SEAL;
      }
    }
    throw layout.entry.damaged(
        "a slot is neither live nor dead, nor part of a sound transaction", slot);
  }

  /** Checks the mark of a slot, and tells whether it stands for the new value by now. */
  static boolean takesNew(TreeLayout layout, long slot, long state, long mark) {
    long offset = statusOffset(layout, slot, state, mark);
    long word = layout.memory.load(offset);
    if (Status.commits(word, offset)) {
      return !isTentative(mark);
    }
    if (word != Status.OPEN.word(offset) && word != Status.FAILED.word(offset)) {
      throw layout.entry.damaged("the status of a transaction fails its checksum", offset);
    }
    return false;
  }

  /** Tells whether a slot of a map on which nothing runs is live, be it marked or not. */
  static boolean restsLive(TreeLayout layout, long slot, long state) {
    long word = layout.memory.load(slot + Leaves.VALUE);
    return SlotState.isMarked(state)
        ? isLive(word, takesNew(layout, slot, state, word))
        : SlotState.isLive(state);
  }

  /** The value of such a slot. */
  static long restingValue(TreeLayout layout, long slot, long state) {
    long word = layout.memory.load(slot + Leaves.VALUE);
    return SlotState.isMarked(state)
        ? value(layout.memory, word, takesNew(layout, slot, state, word))
        : word;
  }

  private static long pair(long mark) {
    return mark & ~SEAL & -PAIR;
  }

  private static long sealed(long bare, long tag) {
    return bare | (fold(tag, bare) & SEAL);
  }

  private static long fold(long sum, long word) {
    return Sealed.mix(sum ^ word) + 1;
  }
}
