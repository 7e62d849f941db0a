package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.RecordTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.Vector;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import site.ycsb.ByteArrayByteIterator;
import site.ycsb.ByteIterator;
import site.ycsb.DB;
import site.ycsb.Status;

/**
 * One thread of YCSB's client on a {@link RecordTable}. A record is YCSB's default ten fields of
 * 100 bytes, one after the other. No core workload deletes.
 */
public final class YcsbBinding extends DB {
  static final int FIELD_BYTES = 100;
  static final List<String> FIELDS = IntStream.range(0, 10).mapToObj(i -> "field" + i).toList();
  static final int RECORD_BYTES = FIELDS.size() * FIELD_BYTES;

  /** YCSB makes its bindings by reflection, so this is how they find the map. */
  static volatile @Nullable RecordTable shared;

  private final RecordTable records = Objects.requireNonNull(shared, "no map is open");
  private final byte[] spare = new byte[RECORD_BYTES];

  @Override
  public Status read(
      String table, String key, @Nullable Set<String> fields, Map<String, ByteIterator> result) {
    byte[] record = records.read(key, spare);
    if (record == null) {
      return Status.NOT_FOUND;
    }
    split(record, fields, result);
    return Status.OK;
  }

  @Override
  public Status update(String table, String key, Map<String, ByteIterator> values) {
    Map<String, byte[]> fields = bytes(values);
    return records.update(key, spare, record -> write(fields, record))
        ? Status.OK
        : Status.NOT_FOUND;
  }

  @Override
  public Status insert(String table, String key, Map<String, ByteIterator> values) {
    write(bytes(values), spare);
    records.insert(key, spare);
    return Status.OK;
  }

  @Override
  public Status delete(String table, String key) {
    return Status.NOT_IMPLEMENTED;
  }

  @Override
  @SuppressWarnings("NonApiType") // YCSB's signature.
  public Status scan(
      String table,
      String from,
      int count,
      @Nullable Set<String> fields,
      Vector<HashMap<String, ByteIterator>> result) {
    records.scan(
        from,
        count,
        record -> {
          HashMap<String, ByteIterator> row = new HashMap<>();
          split(record, fields, row);
          result.add(row);
        });
    // A scan starts at a key that is present.
    return result.isEmpty() ? Status.NOT_FOUND : Status.OK;
  }

  private static void split(
      byte[] record, @Nullable Set<String> fields, Map<String, ByteIterator> result) {
    for (String field : fields == null ? FIELDS : fields) {
      result.put(field, new ByteArrayByteIterator(record, offset(field), FIELD_BYTES));
    }
  }

  /** An iterator can be read once, but a lock-free update may be tried again. */
  private static Map<String, byte[]> bytes(Map<String, ByteIterator> values) {
    Map<String, byte[]> fields = HashMap.newHashMap(values.size());
    values.forEach((field, value) -> fields.put(field, value.toArray()));
    return fields;
  }

  private static void write(Map<String, byte[]> fields, byte[] record) {
    fields.forEach(
        (field, value) -> System.arraycopy(value, 0, record, offset(field), FIELD_BYTES));
  }

  private static int offset(String field) {
    return (field.charAt(field.length() - 1) - '0') * FIELD_BYTES;
  }
}
