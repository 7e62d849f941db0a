package io.perdure.recovery.checker;

import java.util.Map;

/**
 * What one era hands on to the next.
 *
 * @param cache the pool's lines, which nobody may change
 * @param size the length of the pool's file
 * @param bootId rises when the power is lost
 * @param created whether the creation of the pool has returned
 * @param possible the contents that recovery may find
 * @param steps the number of steps so far
 */
@SuppressWarnings("ArrayRecordComponent") // Worlds are never compared.
record World(
    Setup setup, Cache cache, long size, long bootId, boolean created, long[] possible, int steps) {
  /** The world before there is a pool. */
  static World first(Subject subject, Setup setup) {
    return new World(
        setup, new Cache(subject.blank(setup)), subject.size(setup), 1, false, new long[1], 0);
  }

  Machine boot() {
    return new Machine(cache.image(Map.of()), size, setup, bootId);
  }
}
