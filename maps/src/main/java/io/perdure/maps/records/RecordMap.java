package io.perdure.maps.records;

import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Op;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A map of bytes whose entries refer to {@link Records}. This class makes each update a {@link
 * RecordUpdate}, and subclasses keep the entries.
 */
public abstract class RecordMap extends ByteMap {
  protected RecordMap(Pool pool, CatalogEntry entry) {
    super(pool, entry);
  }

  @Override
  public final byte @Nullable [] update(
      Op op, byte[] key, byte @Nullable [] expected, byte @Nullable [] value, boolean wantValue) {
    return update(op, key, expected, value, wantValue ? records()::value : record -> UNREAD);
  }

  @Override
  public final <T> @Nullable T exchange(
      Op op, byte[] key, byte @Nullable [] value, Function<byte[], T> decoder) {
    return update(op, key, null, value, record -> decoder.apply(records().value(record)));
  }

  protected abstract Records records();

  /** Whether a key is present; if so, its record is left in the guard. */
  protected abstract boolean findEntry(Guard guard, long order, byte[] key, Probe probe);

  /** Updates a key's entry durably, and tells whether it hit; if so, as {@link #findEntry}. */
  protected abstract boolean updateEntry(
      Guard guard, Op op, long order, byte[] key, long record, Probe probe);

  private <T> @Nullable T update(
      Op op,
      byte[] key,
      byte @Nullable [] expected,
      byte @Nullable [] value,
      LongFunction<T> reader) {
    if (value != null) {
      checkLengths(key, value);
    }
    long order = SipHash.order(entry, key);
    RecordUpdate<T> done =
        write(
            guard ->
                new RecordUpdate<>(this, key, expected, reader).apply(guard, op, order, value));
    return done.answer();
  }
}
