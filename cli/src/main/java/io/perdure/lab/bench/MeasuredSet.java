package io.perdure.lab.bench;

import io.perdure.engine.structure.LongStructure;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import io.perdure.lists.Search;
import io.perdure.lists.core.SortedList;

/** The three operations of the workload. A measuring JVM calls one kind, so they are inlined. */
interface MeasuredSet {
  boolean contains(long key);

  /** Whether the key was added, with {@link #valueOf} as its value. */
  boolean insert(long key);

  /** Whether the key was removed. */
  boolean remove(long key);

  static long valueOf(long key) {
    return ~key;
  }

  /** Makes the calls that the store's API makes. Only a list heeds the search. */
  static MeasuredSet of(LongStructure structure, Search search) {
    return structure instanceof SortedList list ? new OfList(list, search) : new OfMap(structure);
  }

  /** A list with one of its searches. */
  record OfList(SortedList structure, Search search) implements MeasuredSet {
    @Override
    public boolean contains(long key) {
      return structure.contains(key, search);
    }

    @Override
    public boolean insert(long key) {
      return !structure.hits(Op.INSERT, key, valueOf(key));
    }

    @Override
    public boolean remove(long key) {
      return structure.hits(Op.REMOVE, key, 0);
    }
  }

  /** A map of longs. */
  record OfMap(LongStructure structure) implements MeasuredSet {
    @Override
    public boolean contains(long key) {
      return structure.get(key, ResultForm.HIT, 0) != 0;
    }

    @Override
    public boolean insert(long key) {
      return !structure.hits(Op.INSERT, key, valueOf(key));
    }

    @Override
    public boolean remove(long key) {
      return structure.hits(Op.REMOVE, key, 0);
    }
  }
}
