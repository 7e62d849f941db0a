package io.perdure.recovery.checker;

import io.perdure.lists.Search;
import io.perdure.lists.core.LongStructure;
import io.perdure.lists.core.Op;
import io.perdure.lists.core.Structure;
import io.perdure.lists.maps.ByteMap;

/** A structure, in the terms of {@link Call} and {@link Contents}. */
interface Target {
  static Target of(Structure structure, Search search) {
    return structure instanceof ByteMap map
        ? new ByteTarget(map)
        : new LongTarget((LongStructure) structure, search);
  }

  int get(long key);

  int update(Op op, long key, int expected, int value);

  long scan();

  long size();

  default int nearest(long key, boolean above) {
    throw new UnsupportedOperationException("only an ordered map has a floor and a ceiling");
  }

  default int putPair(long first, long second, int value) {
    throw new UnsupportedOperationException("only the maps of longs have batches");
  }

  /** Adds an entry that a scan has met. */
  static long met(long contents, long key, long value) {
    int number = Contents.number(key);
    if (Contents.value(contents, number) != 0 || value == 0) {
      throw new Violation(
          Oracle.LINEARIZABILITY, "a scan meets " + key + " twice, or without value");
    }
    return Contents.with(contents, number, Contents.checked(value));
  }
}
