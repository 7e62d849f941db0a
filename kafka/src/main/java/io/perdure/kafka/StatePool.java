package io.perdure.kafka;

import io.perdure.store.Codec;
import io.perdure.store.DurableSortedMap;
import io.perdure.store.Statistics;
import io.perdure.store.Store;
import io.perdure.store.Transaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The open pool of one store. It has two maps: the rows, under a name that describes their layout,
 * and their {@link Progress}. Any thread may read the rows, and one at a time may call the methods.
 *
 * <p>A crash keeps the updates of a pool up to some moment, or loses the whole pool. So a mark that
 * is set before a write is there whenever that write is.
 */
final class StatePool {
  static final String PROGRESS = "progress";

  /** Among the progress while the rows may hold what the changelog never will. */
  private static final String UNTRUSTED = "untrusted";

  private static final int REMOVALS_BETWEEN_LOOKS = 1 << 16;
  private static final long LEAST_TO_SHRINK = 16 << 20;

  final DurableSortedMap<byte[], byte[]> rows;

  private final Store store;
  private final Map<String, Long> progress;

  /** A copy of {@link #progress}. */
  private Map<String, Long> saved;

  private long removals;

  StatePool(Store store, String layout) {
    this.store = store;
    this.rows = store.sortedMap(layout, Codec.bytes(), Codec.bytes());
    this.progress = store.sortedMap(PROGRESS, Codec.string(), Codec.longs());
    this.saved = new HashMap<>(progress);
  }

  Progress savedProgress() {
    return new Progress(saved);
  }

  boolean isTrusted() {
    return !saved.containsKey(UNTRUSTED);
  }

  /** Has the next opening discard the pool, unless a commit comes first. */
  void distrust() {
    if (isTrusted()) {
      progress.put(UNTRUSTED, 1L);
      saved.put(UNTRUSTED, 1L);
    }
  }

  /** Changes one row, outside any transaction. A null value removes it. */
  void write(byte[] key, byte @Nullable [] value) {
    if (value != null) {
      rows.put(key, value);
    } else if (rows.keySet().remove(key) && ++removals >= REMOVALS_BETWEEN_LOOKS) {
      shrink();
    }
  }

  /** Saves writes and the progress that they make in one transaction. */
  void commit(WriteBuffer writes, Progress now, boolean trusted) {
    Map<String, Long> next = now.toMap();
    if (!trusted) {
      next.put(UNTRUSTED, 1L);
    }
    if (writes.bytes() == 0 && next.equals(saved)) {
      return;
    }
    List<List<WriteBuffer.Write>> parts = writes.parts();
    for (List<WriteBuffer.Write> part : parts.subList(0, parts.size() - 1)) {
      // It is more than a transaction may hold, so a crash could keep only some of it. Without a
      // changelog, that is better than losing all rows.
      if (!trusted || !now.offsets.isEmpty()) {
        distrust();
      }
      store.transact(tx -> apply(tx, part));
    }
    store.transact(
        tx -> {
          apply(tx, parts.getLast());
          saved.keySet().forEach(name -> tx.remove(progress, name));
          next.forEach((name, number) -> tx.put(progress, name, number));
        });
    saved = next;
    if (removals >= REMOVALS_BETWEEN_LOOKS) {
      shrink();
    }
  }

  void removeBelow(byte[] key) {
    rows.headMap(key).clear();
    shrink();
  }

  void close() {
    store.close();
  }

  private void apply(Transaction tx, List<WriteBuffer.Write> writes) {
    for (WriteBuffer.Write write : writes) {
      if (write.value == null) {
        tx.remove(rows, write.key);
        removals++;
      } else {
        tx.put(rows, write.key, write.value);
      }
    }
  }

  /** A pool reuses what is removed. This gives it to the file system, once that is most of it. */
  private void shrink() {
    removals = 0;
    Statistics usage = store.statistics();
    if (usage.poolBytes() > LEAST_TO_SHRINK && usage.liveBytes() < usage.poolBytes() / 4) {
      store.compact();
    }
  }
}
