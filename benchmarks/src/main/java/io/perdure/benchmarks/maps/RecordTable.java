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

  /**
   * Hands over up to so many records, in the order of their keys from this one on, as new arrays.
   */
  default void scan(String from, int count, Consumer<byte[]> taker) {
    throw new UnsupportedOperationException("this map is not sorted");
  }

  /** Ends the work that loading has left to the background, so that none of it is measured. */
  default void finishLoading() {}
}
