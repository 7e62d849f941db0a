package io.perdure.maps.blocks;

import io.perdure.maps.records.CheckedRecords;
import io.perdure.spi.Memory;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The inner blocks of a tree, which never change.
 *
 * <pre>
 *   0 children | its complement &lt;&lt; 8 | skip &lt;&lt; 32    8 scale    16 checksum    24 spare
 *   32 an entry for each child
 *
 *   entry:   0 order    8 {@link BlockRef}    16 record, in a sorted map only
 * </pre>
 *
 * An entry gives its child's lower fence. In a sorted map that is the key of the record, and the
 * order is its eight bytes after the {@code skip} that all keys of the branch share, with the top
 * bit flipped. In a hash map, multiplying by the scale tells about where an order belongs.
 */
final class Branches {
  static final int CHILD = 8;
  static final int RECORD = 16;

  private static final int SCALE = 8;
  private static final int CHECKSUM = 16;
  private static final int ENTRIES = 32;
  private static final int PAIR = 16;
  private static final int SORTED_ENTRY = PAIR + Long.BYTES;
  private static final int COUNT = 0xff;

  private final TreeLayout layout;
  private final Memory memory;
  private final boolean ordered;
  private final boolean sorted;

  /** The bytes of an entry. */
  final int stride;

  Branches(TreeLayout layout) {
    this.layout = layout;
    this.memory = layout.memory;
    this.ordered = layout.kind == MapKind.ORDERED;
    this.sorted = layout.sorted;
    this.stride = sorted ? SORTED_ENTRY : PAIR;
  }

  /** The most children that a branch has. */
  int capacity() {
    return capacity(layout.mostBranchLines);
  }

  int count(long branch) {
    int word = (int) memory.follow(BlockRef.offset(branch));
    // A search skips the checksum. Beyond the last child it could meet a reference that is stale
    // but well sealed, and so update a block that another map has now.
    if (word != withComplement(word & COUNT)) {
      throw layout.entry.damaged("a branch fails its checksum", BlockRef.offset(branch));
    }
    return word & COUNT;
  }

  /** The offset of the entry of a branch's child. */
  long entry(long branch, int child) {
    return BlockRef.offset(branch) + ENTRIES + (long) child * stride;
  }

  /** The child that the entry at an offset refers to. */
  long child(long entry) {
    return layout.checked(memory.follow(entry + CHILD), entry + CHILD);
  }

  /** Returns the offset of the entry whose child covers a key. */
  long search(long branch, long order, byte @Nullable [] key) {
    if (sorted) {
      return searchBytes(branch, key, false);
    }
    long base = BlockRef.offset(branch);
    long first = base + ENTRIES;
    int count = count(branch);
    if (ordered) {
      return lastUpTo(order, first, count, PAIR);
    }
    long guess =
        Math.unsignedMultiplyHigh(order - memory.follow(first), memory.follow(base + SCALE));
    long last = first + (count - 1L) * PAIR;
    long at = Math.min(last, first + (guess & COUNT) * PAIR);
    while (at > first && order < memory.follow(at)) {
      at -= PAIR;
    }
    while (at < last && order >= memory.follow(at + PAIR)) {
      at += PAIR;
    }
    return at;
  }

  /**
   * As {@link #search}, in a sorted map. A key of null lies above all others.
   *
   * @param before whether to seek the keys just below this one instead
   */
  long searchBytes(long branch, byte @Nullable [] key, boolean before) {
    int low = 0;
    int high = count(branch) - 1;
    if (key == null) {
      return entry(branch, high);
    }
    long head = head(key, skip(branch));
    long last = lastUpTo(head, entry(branch, 0), high + 1, SORTED_ENTRY);
    if (memory.follow(last) != head) {
      return last;
    }
    high = (int) ((last - entry(branch, 0)) / SORTED_ENTRY);
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      long entry = entry(branch, middle);
      int result = Long.compare(memory.follow(entry), head);
      if (result == 0) {
        result = layout.records.compare(memory.follow(entry + RECORD), key);
      }
      if (result < 0 || (result == 0 && !before)) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return entry(branch, low);
  }

  /** Throws unless a branch is as it was written. */
  void check(long branch) {
    long base = BlockRef.offset(branch);
    int count = count(branch);
    long sum = branch;
    if (count > 0 && count <= capacity(BlockRef.lines(branch))) {
      for (long at = base; at < entry(branch, count); at += Long.BYTES) {
        sum = fold(sum, at == base + CHECKSUM ? 0 : memory.follow(at));
      }
    }
    if (count == 0 || sum != memory.follow(base + CHECKSUM)) {
      throw layout.entry.damaged("a branch fails its checksum", base);
    }
  }

  /** Checks a branch, and adds its children to a list. */
  void read(long branch, Items children) {
    check(branch);
    int skip = skip(branch);
    for (long at = entry(branch, 0), end = entry(branch, count(branch)); at < end; at += stride) {
      long child = child(at);
      if (BlockRef.level(child) != BlockRef.level(branch) - 1) {
        throw layout.entry.damaged("a branch has a child of the wrong level", at);
      }
      children.add(memory.follow(at), child, sorted ? memory.follow(at + RECORD) : 0, skip, null);
    }
  }

  /** The lines of a branch with this many children. */
  int linesFor(int children) {
    int lines = layout.leastLines;
    while (capacity(lines) < children) {
      lines *= 2;
    }
    return lines;
  }

  /**
   * Fills and flushes a new branch with some children, after which the list has their upper fence.
   */
  void write(long branch, Items children, int from, int to, byte[] image) {
    int skip = layout.skip(children, from, children, to);
    long width = TreeLayout.lastBelow(children, to) - children.orders[from];
    double share = (width >>> 1) * 0x1p-63 + 0x1p-64;
    Arrays.fill(image, 0, ENTRIES, (byte) 0);
    TreeLayout.IMAGE.set(image, 0, withComplement(to - from) | (long) skip << Integer.SIZE);
    TreeLayout.IMAGE.set(image, SCALE, sorted || ordered ? 0 : Math.round((to - from) / share));
    int end = ENTRIES;
    for (int child = from; child < to; child++, end += stride) {
      boolean stale = sorted && children.skips[child] != skip;
      long order = stale ? head(layout.key(children, child), skip) : children.orders[child];
      TreeLayout.IMAGE.set(image, end, order);
      TreeLayout.IMAGE.set(image, end + CHILD, children.words[child]);
      if (sorted) {
        TreeLayout.IMAGE.set(image, end + RECORD, children.records[child]);
      }
    }
    long sum = branch;
    for (int at = 0; at < end; at += Long.BYTES) {
      sum = fold(sum, (long) TreeLayout.IMAGE.get(image, at));
    }
    TreeLayout.IMAGE.set(image, CHECKSUM, sum);
    layout.write(branch, image, end);
  }

  /**
   * The last entry whose order is at most this one, or else the first. It searches without a jump
   * to mispredict.
   */
  private long lastUpTo(long order, long first, int entries, int entryBytes) {
    long at = first;
    for (int count = entries, half = count >>> 1; half > 0; count -= half, half = count >>> 1) {
      long middle = at + (long) half * entryBytes;
      at = memory.follow(middle) <= order ? middle : at;
    }
    return at;
  }

  private int skip(long branch) {
    return (int) (memory.follow(BlockRef.offset(branch)) >>> Integer.SIZE) & Character.MAX_VALUE;
  }

  private int capacity(int lines) {
    return (lines * Memory.LINE - ENTRIES) / stride;
  }

  private static int withComplement(int count) {
    return count | (count ^ COUNT) << Byte.SIZE;
  }

  /** The order that an entry has for a fence, in a branch with this skip. */
  static long head(byte[] key, int skip) {
    return CheckedRecords.word(key, skip) ^ Long.MIN_VALUE;
  }

  private static long fold(long sum, long word) {
    return Long.rotateLeft(sum * TreeLayout.ODD, 29) + word;
  }
}
