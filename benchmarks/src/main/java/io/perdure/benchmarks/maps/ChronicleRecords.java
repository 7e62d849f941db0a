package io.perdure.benchmarks.maps;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ExternalMapQueryContext;
import net.openhft.chronicle.map.MapEntry;
import org.jspecify.annotations.Nullable;

/**
 * Chronicle Map in a file, told the exact number and length of its records, and reading them into
 * the caller's array. It stays open until the JVM ends.
 */
final class ChronicleRecords implements RecordTable {
  private final ChronicleMap<String, byte[]> map;

  ChronicleRecords(Path file, int records, String sampleKey, int recordBytes) throws IOException {
    this.map =
        ChronicleMap.of(String.class, byte[].class)
            .entries(records)
            .averageKey(sampleKey)
            .constantValueSizeBySample(new byte[recordBytes])
            .putReturnsNull(true)
            .createPersistedTo(file.toFile());
  }

  @Override
  public byte @Nullable [] read(String key, byte[] spare) {
    return map.getUsing(key, spare);
  }

  @Override
  public boolean update(String key, byte[] spare, Consumer<byte[]> change) {
    try (ExternalMapQueryContext<String, byte[], ?> query = map.queryContext(key)) {
      query.updateLock().lock();
      MapEntry<String, byte[]> entry = query.entry();
      if (entry == null) {
        return false;
      }
      byte[] record = entry.value().getUsing(spare);
      change.accept(record);
      query.replaceValue(entry, query.wrapValueAsData(record));
      return true;
    }
  }

  @Override
  public void insert(String key, byte[] record) {
    map.put(key, record);
  }
}
