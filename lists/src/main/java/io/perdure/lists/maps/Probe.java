package io.perdure.lists.maps;

import io.perdure.runtime.Guard;

/** What an {@link EntryList} must be told when values are records and keys can share an order. */
interface Probe {
  /** Whether a record has the operation's key. */
  boolean hasKey(long record);

  /** Whether a record has the value that the operation expects. */
  boolean hasExpectedValue(long record);

  /** The operation is about to try to replace or remove this record. */
  void replacing(Guard guard, long record);
}
