package io.perdure.benchmarks.maps;

import java.io.IOException;
import java.nio.file.Path;
import net.openhft.chronicle.core.values.LongValue;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ExternalMapQueryContext;
import net.openhft.chronicle.map.MapAbsentEntry;
import net.openhft.chronicle.map.MapEntry;
import net.openhft.chronicle.values.Values;

/**
 * Chronicle Map in a file, used so that it makes no garbage: value interfaces that each thread
 * reuses, {@code getUsing}, and query contexts for updates, which then read no old value.
 */
final class ChronicleTable implements LongTable {
  private final ChronicleMap<LongValue, LongValue> map;

  ChronicleTable(Path file, int keys) throws IOException {
    // The size wanders around its start, as inserts and removes are random.
    long entries = keys + keys / 10 + 1000L;
    this.map =
        ChronicleMap.of(LongValue.class, LongValue.class)
            .entries(entries)
            .createPersistedTo(file.toFile());
  }

  @Override
  public Client client() {
    return new Reused();
  }

  @Override
  public long size() {
    return map.longSize();
  }

  @Override
  public void close() {
    map.close();
  }

  private final class Reused implements Client {
    private final LongValue keyHolder = Values.newHeapInstance(LongValue.class);
    private final LongValue valueHolder = Values.newHeapInstance(LongValue.class);

    @Override
    public long get(long key) {
      keyHolder.setValue(key);
      LongValue value = map.getUsing(keyHolder, valueHolder);
      return value == null ? ABSENT : value.getValue();
    }

    @Override
    public boolean insert(long key) {
      keyHolder.setValue(key);
      try (ExternalMapQueryContext<LongValue, LongValue, ?> query = map.queryContext(keyHolder)) {
        query.updateLock().lock();
        MapAbsentEntry<LongValue, LongValue> absent = query.absentEntry();
        if (absent == null) {
          return false;
        }
        valueHolder.setValue(key);
        query.insert(absent, query.wrapValueAsData(valueHolder));
        return true;
      }
    }

    @Override
    public boolean remove(long key) {
      keyHolder.setValue(key);
      try (ExternalMapQueryContext<LongValue, LongValue, ?> query = map.queryContext(keyHolder)) {
        query.updateLock().lock();
        MapEntry<LongValue, LongValue> entry = query.entry();
        if (entry == null) {
          return false;
        }
        query.remove(entry);
        return true;
      }
    }
  }
}
