package io.perdure.lists.maps;

import io.perdure.lists.core.Op;
import io.perdure.lists.core.Structure;
import io.perdure.lists.core.Visitor;
import io.perdure.runtime.Activity;
import io.perdure.runtime.Guard;
import io.perdure.runtime.NoRoom;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.spi.Extent;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A map of byte arrays: a hash map whose values are {@link Records}. An update that stores a value
 * persists a new record and then the entry, which makes two psyncs. The old record is retired only
 * after that, so no state of the entry on the medium refers to reused bytes.
 */
public final class ByteMap extends Structure implements Hashed {
  /** A batch of a scan ends at the first change of hash after this much. */
  private static final int BATCH_BYTES = 64 << 10;

  private static final byte[] HIT = new byte[0];

  /** The keys and values that one step of an iteration has copied, alternating. */
  public record Page(List<byte[]> items, OptionalLong next) {}

  private final HashIndex index;
  private final EntryList list;
  private final Records records;

  public ByteMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
    this.index = new HashIndex(pool, entry);
    this.list = index.list();
    this.records = new Records(memory, entry);
  }

  /**
   * Part of the format. The hash is cut to 44 bits, which is more than any table has buckets for.
   * Keys that share an order then turn up in tests, instead of for the first time in production.
   */
  public static long hash(CatalogEntry entry, byte[] key) {
    return SipHash.hash(key, entry.seed0(), entry.seed1()) & (-1L << 20);
  }

  @Override
  public HashIndex index() {
    return index;
  }

  public long size() {
    checkOpen();
    return index.size();
  }

  /** Returns null if the key is absent; else its value, or an empty array if that is not wanted. */
  public byte @Nullable [] get(byte[] key, boolean wantValue) {
    long order = hash(entry, key);
    Guard guard = enter();
    try {
      return answer(guard, list.get(guard, order, new Key(key, null)), wantValue);
    } finally {
      guard.exit(Activity.SEARCH);
    }
  }

  /** Applies an update. Returns null if it missed; else as {@link #get}, for the value it found. */
  public byte @Nullable [] update(
      Op op, byte[] key, byte @Nullable [] expected, byte @Nullable [] value, boolean wantValue) {
    if (value != null) {
      checkLength("key", key, Records.MAX_KEY_BYTES);
      checkLength("value", value, Records.MAX_VALUE_BYTES);
    }
    long order = hash(entry, key);
    return write(guard -> apply(guard, op, order, new Key(key, expected), value, wantValue));
  }

  /** Copies some entries, from a hash on. Entries that share a hash are never parted. */
  public Page page(long from) {
    List<byte[]> items = new ArrayList<>();
    var taker =
        new Visitor() {
          long last = from;
          long bytes;
          OptionalLong next = OptionalLong.empty();

          @Override
          public boolean visit(long order, long key, long record) {
            if (order < last || items.size() > BATCH_BYTES) {
              throw damaged(entry, "an entry is out of order, with its record", record);
            }
            if (order != last && bytes >= BATCH_BYTES) {
              next = OptionalLong.of(order);
              return false;
            }
            last = order;
            items.add(records.key(record));
            items.add(records.value(record));
            bytes += Memory.LINE + items.get(items.size() - 2).length + items.getLast().length;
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
    return new Page(items, taker.next);
  }

  @Override
  public void save() {
    index.save();
  }

  @Override
  public void release() {
    index.release();
  }

  private byte @Nullable [] apply(
      Guard guard, Op op, long order, Key probe, byte @Nullable [] value, boolean wantValue) {
    if (value != null && op != Op.PUT) {
      // An update that is going to change nothing should neither write a record nor need room.
      boolean hit =
          list.get(guard, order, probe) && (!op.expects() || probe.hasExpectedValue(guard.value));
      if (hit == (op == Op.INSERT)) {
        return answer(guard, hit, wantValue);
      }
    }
    long record = value == null ? 0 : records.write(guard, probe.key, value);
    boolean hit;
    try {
      hit = list.update(guard, op, order, 0, 0, record, probe);
    } catch (NoRoom e) {
      records.forEachExtent(record, guard::discard);
      throw e;
    }
    boolean changed = hit ? op != Op.INSERT : op.adds();
    byte[] answer = answer(guard, hit, wantValue);
    if (hit && changed) {
      records.forEachExtent(guard.value, guard::retire);
    } else if (!changed && record != 0) {
      records.forEachExtent(record, guard::discard);
    }
    guard.book(op.activity(hit));
    return answer;
  }

  private byte @Nullable [] answer(Guard guard, boolean hit, boolean wantValue) {
    if (!hit) {
      return null;
    }
    return wantValue ? records.value(guard.value) : HIT;
  }

  private static void checkLength(String what, byte[] bytes, int most) {
    if (bytes.length > most) {
      throw new IllegalArgumentException(
          "a %s takes at most %d bytes, and this one takes %d".formatted(what, most, bytes.length));
    }
  }

  /** It serves one guard, under which a record that has matched stays as it is. */
  private final class Key implements Probe {
    private final byte[] key;
    private final byte @Nullable [] expected;
    private long withKey = -1;
    private long withValue = -1;

    Key(byte[] key, byte @Nullable [] expected) {
      this.key = key;
      this.expected = expected;
    }

    @Override
    public boolean hasKey(long record) {
      if (record != withKey && !records.hasKey(record, key)) {
        return false;
      }
      withKey = record;
      return true;
    }

    @Override
    public boolean hasExpectedValue(long record) {
      if (record != withValue && (expected == null || !records.hasValue(record, expected))) {
        return false;
      }
      withValue = record;
      return true;
    }

    @Override
    public void replacing(Guard guard, long record) {
      records.forEachExtent(
          record,
          extent -> {
            if (pool.chunks().space(extent) != Space.DATA
                || !pool.image().geometry().fitsBlock(extent)) {
              throw damaged(entry, "a record lies outside the data chunks", Extent.offset(extent));
            }
            guard.removing(extent);
          });
    }
  }
}
