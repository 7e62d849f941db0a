package io.perdure.maps.blocks;

import io.perdure.engine.structure.ByteMap;
import io.perdure.maps.records.CheckedRecords;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Sealed;
import io.perdure.spi.Memory;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** The sizes of one map's blocks and the order of its keys, which are all that reading it needs. */
final class TreeLayout {
  /** 2^64 divided by the golden ratio, whose multiples spread evenly. Part of the format. */
  static final long ODD = 0x9e3779b97f4a7c15L;

  /** The words of a block that is being put together on the Java heap. */
  static final VarHandle IMAGE =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  final Memory memory;
  final CatalogEntry entry;
  final MapKind kind;
  final boolean hasRecords;
  final boolean sorted;
  final CheckedRecords records;

  /** What ties a seal or a checksum to this map. */
  final long salt;

  /** The bits of a slot's tag that a lookup compares. */
  final long compared;

  final int leastLines;

  /** A leaf that has to be sorted for each scan is half as large as one that seldom is. */
  final int mostLeafLines;

  final int mostBranchLines;

  TreeLayout(Memory memory, Geometry geometry, CatalogEntry entry, MapKind kind) {
    this.memory = memory;
    this.entry = entry;
    this.kind = kind;
    this.sorted = kind == MapKind.SORTED;
    this.hasRecords = sorted || kind == MapKind.BYTES;
    this.records = new CheckedRecords(memory, entry);
    this.salt = Sealed.mix(entry.seed1() + entry.id());
    this.compared = sorted ? -1L << 48 : SlotState.TAG;
    int page = geometry.blockBytes() / Memory.LINE;
    this.leastLines = Math.max(1, page / 8);
    this.mostLeafLines = kind == MapKind.HASH ? page : page / 2;
    this.mostBranchLines = page / 2;
  }

  /** Returns a reference that was read at an offset, and throws unless it is sound. */
  long checked(long ref, long from) {
    if (ref != BlockRef.sealed(ref, salt)) {
      throw entry.damaged("the reference to a block fails its checksum", from);
    }
    return ref;
  }

  /** The root, without its flags, of a map on which nothing runs. */
  long restingRoot() {
    long root = memory.load(entry.head());
    return root == 0 ? 0 : checked(root & ~BlockRef.FLAGS, entry.head());
  }

  /** An item's key in bytes. The least fence has no record, and is empty. */
  byte[] key(Items items, int index) {
    byte[] key = items.keys[index];
    if (key == null) {
      key = items.records[index] == 0 ? ByteMap.UNREAD : records.key(items.records[index]);
      long slot = items.slots[index];
      // Else a damaged slot could make an entry of a fence, or of a record that has been removed.
      if (slot != 0 && ((memory.follow(slot) ^ SipHash.order(entry, key)) & compared) != 0) {
        throw entry.damaged("a slot does not match the key of its record", slot);
      }
      items.keys[index] = key;
    }
    return key;
  }

  /** Compares the keys of two entries, from whatever leaves. */
  int compare(Items items, int index, Items others, int other) {
    int result = sorted ? 0 : Long.compare(items.orders[index], others.orders[other]);
    return result != 0 || !hasRecords
        ? result
        : Arrays.compareUnsigned(key(items, index), key(others, other));
  }

  /** Whether an entry or a fence lies below a fence. */
  boolean isBelow(Items items, int index, Items fences, int fence) {
    if (fences.skips[fence] == Items.ENDLESS) {
      return true;
    }
    return sorted
        ? Arrays.compareUnsigned(key(items, index), key(fences, fence)) < 0
        : items.orders[index] < fences.orders[fence];
  }

  /** How many bytes all the keys between two fences begin with; 0 unless the map is sorted. */
  int skip(Items lows, int low, Items highs, int high) {
    if (!sorted || highs.skips[high] == Items.ENDLESS) {
      return 0;
    }
    return Math.max(0, Arrays.mismatch(key(lows, low), key(highs, high)));
  }

  /** The greatest order below a fence. */
  static long lastBelow(Items fences, int fence) {
    return fences.skips[fence] == Items.ENDLESS ? Long.MAX_VALUE : fences.orders[fence] - 1;
  }

  /** Copies the start of an image to a new block, and flushes it. */
  void write(long ref, byte[] image, int bytes) {
    long offset = BlockRef.offset(ref);
    memory.write(offset, image, 0, bytes);
    // Else a crash could keep a root, and lose part of a block under it.
    memory.flushLines(offset, bytes);
  }
}
