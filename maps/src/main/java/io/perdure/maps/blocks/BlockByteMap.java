package io.perdure.maps.blocks;

import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.ByteCursor.Page;
import io.perdure.engine.structure.Op;
import io.perdure.maps.records.CheckedRecords;
import io.perdure.maps.records.Probe;
import io.perdure.maps.records.RecordMap;
import io.perdure.maps.records.Records;
import io.perdure.maps.records.SipHash;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Memory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the two maps of bytes share: a {@link BlockTree} whose values are {@link CheckedRecords}.
 */
abstract class BlockByteMap extends RecordMap implements BlockMap {
  /**
   * A short scan should not pay for a long page, so pages start with this many entries and grow.
   */
  private static final int FIRST_PAGE = 16;

  final BlockTree tree;
  final CheckedRecords records;

  BlockByteMap(Pool pool, CatalogEntry entry, MapKind kind, Transactions transactions) {
    super(pool, entry);
    this.tree = new BlockTree(this, kind, transactions);
    this.records = tree.layout.records;
  }

  @Override
  public final BlockTree tree() {
    return tree;
  }

  @Override
  public final boolean isSorted() {
    return tree.layout.sorted;
  }

  @Override
  public final long size() {
    checkOpen();
    return tree.count();
  }

  @Override
  public final byte @Nullable [] get(byte[] key, boolean wantValue) {
    long order = SipHash.order(entry, key);
    Guard guard = enter();
    try {
      if (!tree.get(guard, order, key)) {
        return null;
      }
      return wantValue ? records.value(guard.value) : UNREAD;
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  public final int read(byte[] key, byte[] buffer, int offset) {
    long order = SipHash.order(entry, key);
    Guard guard = enter();
    try {
      if (!tree.get(guard, order, key)) {
        return -1;
      }
      return records.read(guard.value, buffer, offset, Workspace.of(guard).checksum);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  protected final Records records() {
    return records;
  }

  @Override
  protected final boolean findEntry(Guard guard, long order, byte[] key, Probe probe) {
    return tree.get(guard, order, key);
  }

  @Override
  protected final boolean updateEntry(
      Guard guard, Op op, long order, byte[] key, long record, Probe probe) {
    return tree.update(guard, op, order, key, 0, record, probe);
  }

  @Override
  protected final void putAll(byte[][] keys, byte[][] values) {
    TreeBatch.Pairs pairs =
        new TreeBatch.Pairs() {
          @Override
          public void addTo(Items items, int pair) {
            items.add(SipHash.order(entry, keys[pair]), 0, 0, Items.NO_HEAD, keys[pair]);
          }

          @Override
          public long write(Guard guard, int pair) {
            return records.write(guard, keys[pair], values[pair]);
          }
        };
    new TreeBatch(tree, Op.PUT, pairs).run(keys.length);
  }

  @Override
  public final void clear() {
    new TreeUpkeep(tree).removeAll(KeyRange.ALL);
  }

  @Override
  public final ByteCursor cursor(boolean wantValues) {
    return cursor(KeyRange.ALL, false, wantValues);
  }

  final ByteCursor cursor(KeyRange range, boolean descending, boolean wantValues) {
    return new ByteCursor(() -> page(range, descending, wantValues, FIRST_PAGE));
  }

  /** Copies so many entries, or about a chunk's worth. Those that share a hash are never parted. */
  private Page page(KeyRange range, boolean descending, boolean wantValues, int most) {
    int pageBytes = pool.image().geometry().chunkBytes();
    List<byte[]> items = new ArrayList<>();
    var taker =
        new TreeScans.Taker() {
          long lastOrder;
          long bytes;
          @Nullable KeyRange rest;

          @Override
          public boolean take(Items entries, int index) {
            byte[] key = tree.layout.key(entries, index);
            long record = entries.records[index];
            bytes += Memory.LINE + key.length + (wantValues ? records.valueLength(record) : 0);
            boolean full = !items.isEmpty() && (bytes > pageBytes || items.size() >= 2 * most);
            if (full && isSorted()) {
              rest = beyond(range, items.get(items.size() - 2), descending);
            } else if (full && entries.orders[index] != lastOrder) {
              rest = KeyRange.ofOrders(entries.orders[index], range.last());
            } else {
              lastOrder = entries.orders[index];
              items.add(key);
              items.add(wantValues ? records.value(record) : UNREAD);
            }
            return rest == null;
          }
        };
    Guard guard = enter();
    try {
      TreeScans.scan(tree, guard, range, descending, taker);
    } finally {
      guard.exit(Activity.SEARCH);
    }
    KeyRange rest = taker.rest;
    int more = Math.min(most + most / 2, pageBytes);
    return new Page(items, rest == null ? null : () -> page(rest, descending, wantValues, more));
  }

  /** What a scan has left of a range after a key. Damage must not send it back. */
  private KeyRange beyond(KeyRange range, byte[] key, boolean descending) {
    if (Arrays.compareUnsigned(key, range.from()) < 0
        || (range.to() != null && Arrays.compareUnsigned(key, range.to()) >= 0)) {
      throw entry.damaged("a key is out of order, in the map", entry.head());
    }
    return descending
        ? KeyRange.ofBytes(range.from(), key.clone())
        : KeyRange.ofBytes(Arrays.copyOf(key, key.length + 1), range.to());
  }
}
