package io.perdure.engine.type;

/**
 * The operations that a type of structure has. The types of one family look alike to a program: one
 * method of the store opens them, and the same commands and tests drive them.
 */
public enum Family {
  /** A set of longs, each with a fixed value. Its class extends {@code SortedList}. */
  LIST,
  /** A map of longs in no useful order. Its class extends {@code LongMap}. */
  HASH,
  /** A map of longs in the order of its keys. Its class extends {@code OrderedMap}. */
  ORDERED,
  /**
   * A map of byte arrays in no useful order. Its class extends {@code ByteMap} and implements
   * {@code HashedBytes}.
   */
  BYTES,
  /**
   * A map of byte arrays in the order of its keys. Its class extends {@code ByteMap} and implements
   * {@code SortedBytes}.
   */
  SORTED;

  /** Whether its keys and values are bytes, so that it records the names of its codecs. */
  public boolean hasCodecs() {
    return this == BYTES || this == SORTED;
  }
}
