package io.perdure.tests.damage;

import static io.perdure.tests.damage.PoolBytes.LINE;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Where the parts of a sound map of blocks lie in the bytes of a pool. Like {@link PoolBytes}, it
 * shares no code with the product.
 */
final class TreeBytes {
  // A branch, and one of its entries.
  static final int BRANCH_SUM = 16;
  static final int ENTRIES = 32;
  static final int CHILD = 8;
  static final int FENCE = 16;

  // A slot, whose state comes first.
  static final int VALUE = 8;
  static final int STATUS = 3;
  static final int LIVE = 1;

  /** Where the key begins in a record. */
  static final int KEY = 24;

  private static final long ODD = 0x9e3779b97f4a7c15L;
  private static final long OFFSET = (1L << 44) - LINE;
  private static final long FLAGS = 0x30;

  final PoolBytes bytes;
  final String name;

  /** The offset of the word that refers to the root. */
  final long root;

  // References, parents first and otherwise in the order of their keys.
  final List<Long> branches = new ArrayList<>();
  final List<Long> leaves = new ArrayList<>();

  /** The offsets of the slots that are not empty. */
  final List<Long> slots = new ArrayList<>();

  // The first extent of each record.
  final List<Long> records = new ArrayList<>();
  final List<Long> fences = new ArrayList<>();

  private final boolean hasRecords;
  private final boolean sorted;
  private final long salt;

  TreeBytes(PoolBytes bytes, String name) {
    long entry = bytes.entry(name);
    long type = bytes.get(entry + PoolBytes.TYPE) & 0xffff;
    this.bytes = bytes;
    this.name = name;
    this.root = entry + PoolBytes.HEAD;
    this.hasRecords = type >= 21;
    this.sorted = type == 22;
    this.salt = PoolBytes.mix(bytes.get(entry + PoolBytes.SEED + Long.BYTES) + bytes.sealed(entry));
    visit(bytes.get(root) & ~FLAGS);
  }

  /** The offset of a block or an extent. */
  static long offset(long ref) {
    return ref & OFFSET;
  }

  static int blockBytes(long ref) {
    return LINE << (ref & 7);
  }

  static int extentBytes(long extent) {
    return LINE * (int) (extent % LINE + 1);
  }

  static int slotBytes(long leaf) {
    return (leaf & 8) != 0 ? 32 : 16;
  }

  static int level(long ref) {
    return (int) (ref >>> 44) & 15;
  }

  int children(long branch) {
    return (int) bytes.get(offset(branch)) & 0xff;
  }

  /** The offset of the entry of a branch's child. */
  long entry(long branch, int child) {
    return offset(branch) + ENTRIES + child * (sorted ? 24L : 16L);
  }

  long[] extents(long record) {
    return LongStream.iterate(
            record, at -> at != 0, at -> bytes.get(offset(at)) & PoolBytes.SEALED_VALUE)
        .toArray();
  }

  /** The offsets of the bytes of a record's key, and then of its value. */
  long[] payload(long record) {
    long lengths = bytes.get(offset(record) + Long.BYTES);
    return LongStream.of(extents(record))
        .flatMap(at -> LongStream.range(offset(at) + Long.BYTES, offset(at) + extentBytes(at)))
        .skip(KEY - Long.BYTES)
        .limit((int) lengths + (lengths >>> 32))
        .toArray();
  }

  /** Gives a reference the seal that this map would give it. */
  long seal(long ref) {
    long bare = ref & PoolBytes.SEALED_VALUE & ~FLAGS;
    return bare | ((bare ^ salt) * ODD & ~PoolBytes.SEALED_VALUE) | Long.MIN_VALUE;
  }

  /** The checksum that one of the branches or leaves ought to have in a copy of the pool. */
  long checksum(PoolBytes copy, long ref) {
    long base = offset(ref);
    if (level(ref) == 0) {
      long sum = PoolBytes.mix(PoolBytes.fold(ref ^ salt, copy.get(base + Long.BYTES)));
      return (sum & ~15) | 0xf0 | (ref & 15);
    }
    long sum = ref;
    long end = Math.min(entry(ref, (int) copy.get(base) & 0xff), base + blockBytes(ref));
    for (long at = base; at < end; at += Long.BYTES) {
      sum = Long.rotateLeft(sum * ODD, 29) + (at == base + BRANCH_SUM ? 0 : copy.get(at));
    }
    return sum;
  }

  /** The offset of the checksum of a branch or leaf. */
  static long checksumAt(long ref) {
    return offset(ref) + (level(ref) == 0 ? 0 : BRANCH_SUM);
  }

  private void visit(long ref) {
    Trial.require(
        ref == seal(ref) && bytes.get(checksumAt(ref)) == checksum(bytes, ref),
        "a block is not as the format has it");
    if (level(ref) == 0) {
      visitLeaf(ref);
      return;
    }
    branches.add(ref);
    for (int child = 0; child < children(ref); child++) {
      if (sorted && child > 0) {
        fences.add(bytes.get(entry(ref, child) + FENCE));
      }
      visit(bytes.get(entry(ref, child) + CHILD));
    }
  }

  private void visitLeaf(long leaf) {
    leaves.add(leaf);
    for (int at = slotBytes(leaf); at < blockBytes(leaf); at += slotBytes(leaf)) {
      long slot = offset(leaf) + at;
      if ((bytes.get(slot) & STATUS) != 0) {
        slots.add(slot);
      }
      if (hasRecords && (bytes.get(slot) & STATUS) == LIVE) {
        records.add(bytes.get(slot + VALUE));
      }
    }
  }
}
