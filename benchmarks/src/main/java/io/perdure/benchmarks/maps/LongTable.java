package io.perdure.benchmarks.maps;

/** A map from {@code long} to {@code long} under test. */
public interface LongTable extends AutoCloseable {
  /** What {@link Client#get} returns for a key that is not there. */
  long ABSENT = -1;

  /** How many parts the keys fall into, for a table that is made of several maps. */
  int PARTS = 3;

  /** The part that a key belongs to. */
  static int part(long key) {
    return Math.floorMod(key, PARTS);
  }

  /** One thread's way in, which holds whatever the map lets a thread reuse. */
  interface Client {
    long get(long key);

    /** Adds a key with itself as its value, and returns false if it was present. */
    boolean insert(long key);

    boolean remove(long key);

    /** Sets a key's value. Only the maps whose puts are measured have it. */
    default void put(long key, long value) {
      throw new UnsupportedOperationException("no load measures the puts of this map");
    }

    /** Gives one value to all the keys or to none. Only the maps that are so measured have it. */
    default void putAtomically(long[] keys, long value) {
      throw new UnsupportedOperationException("no load measures the transactions of this map");
    }
  }

  /** Returns a client for the calling thread. Closing the table releases it. */
  Client client();

  /** Inserts keys in the given order, before any measuring and by any means. */
  default void fill(long[] keys) {
    Client client = client();
    for (long key : keys) {
      client.insert(key);
    }
  }

  long size();

  @Override
  void close();
}
