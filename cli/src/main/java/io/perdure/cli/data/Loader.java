package io.perdure.cli.data;

import io.perdure.PoolFullException;
import io.perdure.store.DurableLongMap;
import io.perdure.store.DurableLongSet;
import io.perdure.terminal.Progress;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Inserts spooled rows. A key that is present keeps its value, so a load can be run again. */
final class Loader {
  private static final int BATCH = 1 << 15;
  private static final int BATCH_BYTES = 2 << 20;

  private final long size;
  private final Progress progress;

  /** Prepares to insert so many rows. */
  Loader(long size, Progress progress) {
    this.size = size;
    this.progress = progress;
  }

  /** Returns how many keys were new. The command has the pool alone, so none can come between. */
  long load(ByteSpool rows, Map<byte[], byte[]> map) {
    long before = map.size();
    Map<byte[], byte[]> batch = new TreeMap<>(Arrays::compareUnsigned);
    for (long done = 0; done < size; ) {
      show(done);
      long first = done;
      for (long bytes = 0; done < size && done - first < BATCH && bytes < BATCH_BYTES; done++) {
        byte[] key = rows.next();
        byte[] value = rows.next();
        if (!map.containsKey(key)) {
          batch.putIfAbsent(key, value);
          bytes += key.length + value.length;
        }
      }
      try {
        map.putAll(batch);
      } catch (PoolFullException e) {
        throw full(e, map.size() - before, "at least the first " + first + " rows are in");
      }
      batch.clear();
    }
    return map.size() - before;
  }

  /** The same for whole numbers. */
  long load(Spool rows, Longs target) {
    return switch (target) {
      case Longs.OfMap(DurableLongMap map) -> loadMap(rows, map);
      case Longs.OfList(DurableLongSet list) -> loadList(rows, list);
    };
  }

  private long loadMap(Spool rows, DurableLongMap map) {
    long before = map.size();
    for (long done = 0; done < size; done += BATCH) {
      show(done);
      Spool.Batch batch = rows.read(done, BATCH);
      try {
        map.putAllIfAbsent(batch.keys(), batch.values());
      } catch (PoolFullException e) {
        int row = 0;
        while (row < batch.keys().length && map.containsKey(batch.keys()[row])) {
          row++;
        }
        throw full(e, map.size() - before, "the first " + (done + row) + " rows are in");
      }
    }
    return map.size() - before;
  }

  private long loadList(Spool rows, DurableLongSet list) {
    long inserted = 0;
    try (Descending sorted = new Descending()) {
      progress.show(() -> "sorting " + size + " rows");
      sorted.sort(rows);
      for (long done = 0; sorted.next(); done++) {
        show(done);
        try {
          inserted += list.add(sorted.key(), sorted.value()) ? 1 : 0;
        } catch (PoolFullException e) {
          throw full(e, inserted, "the rows with keys above " + sorted.key() + " are in");
        }
      }
    }
    return inserted;
  }

  private void show(long done) {
    progress.show(() -> "inserting: %d%% of %d rows".formatted(100 * done / size, size));
  }

  private PoolFullException full(PoolFullException cause, long inserted, String extent) {
    PoolFullException full =
        new PoolFullException(
            "stopped with %d of %d rows inserted (%s): %s; the same load then inserts the rest"
                .formatted(inserted, size, extent, cause.getMessage()));
    full.initCause(cause);
    return full;
  }
}
