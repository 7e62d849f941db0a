package io.perdure.maps.records;

import io.perdure.runtime.Guard;

/** What a map must be told when values are records and keys can share an order. */
public interface Probe {
  /** Whether a record has the operation's key. */
  boolean hasKey(long record);

  /** Whether the update may go ahead on the record that its key has. If not, it misses. */
  boolean accepts(long record);

  /** The operation is about to try to replace or remove this record. */
  void replacing(Guard guard, long record);
}
