package io.perdure.kafka;

import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A scan, which holds nothing that would need closing. */
interface Rows {
  Rows NONE = () -> null;

  /** Returns the next row, whose arrays are the caller's, or null from the end on. */
  Map.@Nullable Entry<byte[], byte[]> next();

  /** The rows whose keys pass a test. */
  default Rows filter(Predicate<byte[]> test) {
    return () -> {
      Map.Entry<byte[], byte[]> row = next();
      while (row != null && !test.test(row.getKey())) {
        row = next();
      }
      return row;
    };
  }
}
