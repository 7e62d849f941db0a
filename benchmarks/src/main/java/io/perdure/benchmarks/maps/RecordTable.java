package io.perdure.benchmarks.maps;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A map from strings to records of one length, under test. */
public interface RecordTable {
  /**
   * Returns a record, or null if there is none.
   *
   * @param spare an array of a record's length, which the map may fill and return
   */
  byte @Nullable [] read(String key, byte[] spare);

  /** Atomically changes a record, and returns false if there is none. */
  boolean update(String key, byte[] spare, Consumer<byte[]> change);

  void insert(String key, byte[] record);
}
