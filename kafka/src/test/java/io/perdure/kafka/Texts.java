package io.perdure.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.apache.kafka.streams.DslStoreFormat.PLAIN;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.WindowStore;

/** Stores of bytes, and their keys and values as text. */
final class Texts {
  static final long MINUTE = 60_000;

  private Texts() {}

  static KeyValueStore<Bytes, byte[]> keyValues(String name) {
    return PerdureStores.keyValue(name, PLAIN).get();
  }

  /** It keeps two minutes, in segments of one. */
  static WindowStore<Bytes, byte[]> windows(String name, boolean duplicates) {
    return PerdureStores.window(
            name, Duration.ofMinutes(2), Duration.ofSeconds(1), duplicates, PLAIN)
        .get();
  }

  static byte[] bytes(String text) {
    return text.getBytes(ISO_8859_1);
  }

  static Bytes key(String text) {
    return Bytes.wrap(bytes(text));
  }

  /** The key of a window in the changelog. */
  static byte[] windowKey(String key, long start, int sequence) {
    return ByteBuffer.allocate(key.length() + 12)
        .put(bytes(key))
        .putLong(start)
        .putInt(sequence)
        .array();
  }

  static String text(byte[] bytes) {
    return bytes == null ? null : new String(bytes, ISO_8859_1);
  }

  /** Reads an iterator to its end, as "key=value", and closes it. */
  static List<String> list(KeyValueIterator<?, ?> iterator) {
    try (iterator) {
      List<String> rows = new ArrayList<>();
      iterator.forEachRemaining(
          row -> rows.add(row.key + "=" + (row.value instanceof byte[] b ? text(b) : row.value)));
      return rows;
    }
  }
}
