package io.perdure.maps.bytes;

import io.perdure.engine.structure.ByteCursor;
import io.perdure.engine.structure.ByteCursor.Page;
import io.perdure.engine.structure.HashedBytes;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Visitor;
import io.perdure.maps.entries.EntryList;
import io.perdure.maps.entries.HashIndex;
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
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The byte map of release 1.0: a hash map whose values are {@link Records}. */
public final class ByteHashMap extends RecordMap implements HashedBytes {
  /** Far more keys than can share a hash in a sound map. */
  private static final int MOST_ITEMS = 64 << 10;

  private final HashIndex index;
  private final EntryList list;
  private final Records records;

  ByteHashMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
    this.index = new HashIndex(pool, entry);
    this.list = index.list();
    this.records = new Records(memory, entry);
  }

  HashIndex index() {
    return index;
  }

  @Override
  public boolean isSorted() {
    return false;
  }

  @Override
  public long size() {
    checkOpen();
    return index.size();
  }

  @Override
  public byte @Nullable [] get(byte[] key, boolean wantValue) {
    long order = SipHash.order(entry, key);
    Guard guard = enter();
    try {
      if (!list.get(guard, order, KeyProbe.of(guard, records, key))) {
        return null;
      }
      return wantValue ? records.value(guard.value) : UNREAD;
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  public int read(byte[] key, byte[] buffer, int offset) {
    long order = SipHash.order(entry, key);
    Guard guard = enter();
    try {
      return list.get(guard, order, KeyProbe.of(guard, records, key))
          ? records.read(guard.value, buffer, offset)
          : -1;
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  @Override
  public ByteCursor cursor(boolean wantValues) {
    return cursor(Long.MIN_VALUE, Long.MAX_VALUE, wantValues);
  }

  @Override
  public ByteCursor cursor(long first, long last, boolean wantValues) {
    return new ByteCursor(() -> page(first, last, wantValues));
  }

  @Override
  protected Records records() {
    return records;
  }

  @Override
  protected boolean findEntry(Guard guard, long order, byte[] key, Probe probe) {
    return list.get(guard, order, probe);
  }

  @Override
  protected boolean updateEntry(
      Guard guard, Op op, long order, byte[] key, long record, Probe probe) {
    return list.update(guard, op, order, 0, 0, record, probe);
  }

  @Override
  protected void putAll(byte[][] keys, byte[][] values) {
    for (int i = 0; i < keys.length; i++) {
      update(Op.PUT, keys[i], null, values[i], false);
    }
  }

  @Override
  public void clear() {
    for (ByteCursor cursor = cursor(false); cursor.next(); ) {
      update(Op.REMOVE, cursor.key(), null, null, false);
    }
  }

  /** Copies about a chunk's worth of entries. Those that share an order are never parted. */
  private Page page(long from, long to, boolean wantValues) {
    int pageBytes = pool.image().geometry().chunkBytes();
    List<byte[]> items = new ArrayList<>();
    var taker =
        new Visitor() {
          long last = from;
          long bytes;
          OptionalLong next = OptionalLong.empty();

          @Override
          public boolean visit(long order, long key, long record) {
            if (order < last || items.size() > MOST_ITEMS) {
              throw entry.damaged("an entry is out of order, with its record", record);
            }
            if (order > to) {
              return false;
            }
            byte[] keyBytes = records.key(record);
            bytes += Memory.LINE + keyBytes.length + (wantValues ? records.valueLength(record) : 0);
            if (order != last && bytes > pageBytes && !items.isEmpty()) {
              next = OptionalLong.of(order);
              return false;
            }
            last = order;
            items.add(keyBytes);
            items.add(wantValues ? records.value(record) : UNREAD);
            if (bytes > memory.size()) {
              throw cycle(record);
            }
            return true;
          }
        };
    Guard guard = enter();
    try {
      list.scan(guard, from, taker);
    } finally {
      guard.exit(Activity.SEARCH);
    }
    OptionalLong next = taker.next;
    return new Page(items, next.isEmpty() ? null : () -> page(next.getAsLong(), to, wantValues));
  }
}
