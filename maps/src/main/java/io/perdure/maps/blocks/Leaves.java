package io.perdure.maps.blocks;

import io.perdure.engine.structure.ByteMap;
import io.perdure.maps.records.CheckedRecords;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.format.Sealed;
import io.perdure.spi.Memory;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The leaves of a tree. Each is a hash table with linear probing, whose first slot is a header.
 *
 * <pre>
 *   header:      0 checksum | shape      8 the least order, or in a sorted map the skip
 *   slot:        0 {@link SlotState}     8 value or record
 *   wide slot:   0 {@link SlotState}     8 value     16 claim     24 spare
 * </pre>
 *
 * A slot's tag has 56 bits:
 *
 * <ul>
 *   <li>For longs they are the low bits of the order, and the leaf's range implies the rest. A leaf
 *       whose range is too long for that is <em>wide</em>. Its slots are first <em>claimed</em> for
 *       the top byte of an order, by a CAS in the same line.
 *   <li>In a hash map of bytes they are the top of the hash.
 *   <li>In a sorted map they are 16 bits of the hash, and the <em>head</em> of the key: its five
 *       bytes after the skip. Sorting a leaf reads only the records whose heads are equal.
 * </ul>
 *
 * This class reads and writes leaves. It knows nothing of what is durable.
 */
final class Leaves {
  static final int VALUE = 8;
  static final int CLAIM = 16;

  static final int LOW = 8;
  private static final int TAG_BITS = Long.SIZE - SlotState.TAG_SHIFT;
  private static final long HEAD = (1L << 40) - 1;

  private final TreeLayout layout;
  private final Memory memory;

  /** How far an order is shifted to make a tag. */
  private final int tagShift;

  Leaves(TreeLayout layout) {
    this.layout = layout;
    this.memory = layout.memory;
    this.tagShift = layout.hasRecords ? 0 : SlotState.TAG_SHIFT;
  }

  static int slotBytes(long leaf) {
    return BlockRef.isWide(leaf) ? 32 : 16;
  }

  static int slots(int lines, boolean wide) {
    return (lines << (wide ? 1 : 2)) - 1;
  }

  static int slots(long leaf) {
    return slots(BlockRef.lines(leaf), BlockRef.isWide(leaf));
  }

  static long first(long leaf) {
    return BlockRef.offset(leaf) + slotBytes(leaf);
  }

  static long end(long leaf) {
    return BlockRef.offset(leaf) + (long) BlockRef.lines(leaf) * Memory.LINE;
  }

  /** The slot that a probe tries after this one. */
  static long after(long leaf, long slot) {
    long next = slot + slotBytes(leaf);
    return next == end(leaf) ? first(leaf) : next;
  }

  /** What a wide slot is claimed with for an order. */
  static long claim(long order) {
    return order >>> TAG_BITS << 1 | 1;
  }

  /** The head of a key that lies between the fences of a leaf with this skip. */
  static long head(byte[] key, int skip) {
    return CheckedRecords.word(key, skip) >>> 24;
  }

  /** Whether a leaf for the orders from one to another, both included, must be wide. */
  boolean needsWide(long first, long last) {
    return !layout.hasRecords && (last - first) >>> TAG_BITS != 0;
  }

  int leastLines(boolean wide) {
    return Math.max(layout.leastLines, wide ? 2 : 1);
  }

  /**
   * The part of its tag that a lookup compares, given a key's order or in a sorted map its hash.
   */
  long tag(long order) {
    return (order << tagShift) & layout.compared;
  }

  /** The whole tag that a key gets in a leaf. */
  long tag(long leaf, long order, byte @Nullable [] key) {
    return key != null && layout.sorted
        ? tag(order) | head(key, (int) low(leaf)) << SlotState.TAG_SHIFT
        : tag(order);
  }

  /** The slot at which the probe for a tag starts, which is the first of a line. */
  long home(long leaf, long tag) {
    return Math.max(first(leaf), homeLine(leaf, tag & layout.compared));
  }

  static long homeLine(long leaf, long tag) {
    long line = ((tag * TreeLayout.ODD) >>> 52) & ((long) (BlockRef.lines(leaf) - 1) * Memory.LINE);
    return BlockRef.offset(leaf) + line;
  }

  /** Checks a leaf's header, and returns its least order, or in a sorted map its skip. */
  long low(long leaf) {
    long low = memory.follow(BlockRef.offset(leaf) + LOW);
    if (!hasHeader(leaf, low)) {
      throw layout.entry.damaged("a leaf fails its checksum", BlockRef.offset(leaf));
    }
    return low;
  }

  /** Whether a leaf's checksum is the one for this value of {@link #low}, and that is possible. */
  boolean hasHeader(long leaf, long low) {
    return memory.follow(BlockRef.offset(leaf)) == checksum(leaf, low)
        && (!layout.sorted || (low >= 0 && low <= ByteMap.MAX_KEY_BYTES));
  }

  /** The leaf of this map that starts at an offset, by its header alone; 0 if there is none. */
  long recognize(long offset) {
    long leaf = BlockRef.sealed(offset | (memory.follow(offset) & BlockRef.SHAPE), layout.salt);
    return hasHeader(leaf, memory.follow(offset + LOW)) ? leaf : 0;
  }

  /** Makes a leaf that was never in the tree unrecognizable. */
  void spoil(long leaf) {
    memory.store(BlockRef.offset(leaf), 0);
  }

  /** Throws unless a slot that is not empty is live, dead or marked. */
  void checkStatus(long slot, long state) {
    if ((state & SlotState.STATUS) == 0) {
      throw layout.entry.damaged("a slot is neither live nor dead", slot);
    }
  }

  /** The order of the key in a slot, or in a sorted map its head. */
  long order(long leaf, long low, long slot, long state) {
    long tag = state >>> SlotState.TAG_SHIFT;
    if (layout.hasRecords) {
      return layout.sorted ? tag & HEAD : state & SlotState.TAG;
    }
    return BlockRef.isWide(leaf)
        ? memory.load(slot + CLAIM) >>> 1 << TAG_BITS | tag
        : low + ((tag - low) & (-1L >>> SlotState.TAG_SHIFT));
  }

  /** Adds the entry of a live slot to a list. */
  void addEntry(long leaf, long low, long slot, long state, long value, Items entries) {
    long record = layout.hasRecords ? value : 0;
    entries.add(order(leaf, low, slot, state), value, record, Items.NO_HEAD, null);
    entries.slots[entries.size - 1] = slot;
  }

  /** The slots that are live or marked. */
  int countLive(long leaf) {
    int live = 0;
    for (long slot = first(leaf), end = end(leaf); slot < end; slot += slotBytes(leaf)) {
      live += (int) (memory.load(slot) & SlotState.LIVE);
    }
    return live;
  }

  /** The slots that are not empty, whose number only rises. */
  int countUsed(long leaf) {
    int used = 0;
    for (long slot = first(leaf), end = end(leaf); slot < end; slot += slotBytes(leaf)) {
      used += SlotState.used(memory.load(slot));
    }
    return used;
  }

  /** Whether so many used slots make probes long. */
  static boolean isCrowded(long leaf, int used) {
    return 4 * used > 3 * slots(leaf);
  }

  /** Whether a probe that has passed so many slots is a reason to count the used ones. */
  static boolean isLongProbe(long leaf, long hops) {
    return hops > Math.min(16, slots(leaf) / 8);
  }

  /**
   * Whether a leaf that could be smaller is at most an eighth full. No counter says so, since that
   * would cost each update a second line. It samples from the line of a slot on, and gives up as
   * soon as it has met a live slot for each line. So it may miss a hollow leaf, but no empty one.
   */
  boolean looksHollow(long leaf, long slot) {
    if (BlockRef.lines(leaf) <= leastLines(BlockRef.isWide(leaf))) {
      return false;
    }
    int live = 0;
    long line = slot & -Memory.LINE;
    for (int lines = 0; lines < BlockRef.lines(leaf); lines++) {
      for (long at = Math.max(line, first(leaf)); at < line + Memory.LINE; at += slotBytes(leaf)) {
        live += (int) (memory.load(at) & SlotState.LIVE);
      }
      if (live > Math.min(lines, slots(leaf) / 8)) {
        return false;
      }
      line = line + Memory.LINE == end(leaf) ? BlockRef.offset(leaf) : line + Memory.LINE;
    }
    return true;
  }

  /** Stops every slot of a leaf from changing. */
  void freeze(long leaf) {
    for (long slot = first(leaf), end = end(leaf); slot < end; slot += slotBytes(leaf)) {
      for (long state = memory.load(slot); !SlotState.isFrozen(state); state = memory.load(slot)) {
        memory.cas(slot, state, state | SlotState.FROZEN);
      }
    }
  }

  /** Fills and flushes a new leaf with some entries, given what {@link #low} is to return. */
  void write(long leaf, long low, Items entries, int from, int to, byte[] image) {
    long base = BlockRef.offset(leaf);
    if (to - from > slots(leaf)) {
      throw layout.entry.damaged("too many keys share a hash, for the leaf", base);
    }
    int bytes = BlockRef.lines(leaf) * Memory.LINE;
    Arrays.fill(image, 0, bytes, (byte) 0);
    TreeLayout.IMAGE.set(image, 0, checksum(leaf, low));
    TreeLayout.IMAGE.set(image, LOW, low);
    for (int index = from; index < to; index++) {
      if (entries.skips[index] == Items.AWAITED) {
        continue;
      }
      long tag = tag(entries.orders[index]);
      if (layout.sorted) {
        byte[] key = layout.key(entries, index);
        tag = tag(SipHash.order(layout.entry, key)) | head(key, (int) low) << SlotState.TAG_SHIFT;
      }
      long slot = home(leaf, tag);
      while ((long) TreeLayout.IMAGE.get(image, (int) (slot - base)) != 0) {
        slot = after(leaf, slot);
      }
      int at = (int) (slot - base);
      TreeLayout.IMAGE.set(image, at, tag | SlotState.LIVE);
      TreeLayout.IMAGE.set(image, at + VALUE, entries.words[index]);
      if (BlockRef.isWide(leaf)) {
        TreeLayout.IMAGE.set(image, at + CLAIM, claim(entries.orders[index]));
      }
    }
    layout.write(leaf, image, bytes);
  }

  /** The bits of a hold keep it from passing for a clean slot. */
  private long checksum(long leaf, long low) {
    return (Sealed.mix(Sealed.fold(leaf ^ layout.salt, low)) & ~BlockRef.SHAPE)
        | SlotState.HOLD
        | (leaf & BlockRef.SHAPE);
  }
}
