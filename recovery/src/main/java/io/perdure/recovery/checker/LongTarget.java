package io.perdure.recovery.checker;

import io.perdure.lists.Search;
import io.perdure.lists.core.Answer;
import io.perdure.lists.core.Cursor;
import io.perdure.lists.core.LongStructure;
import io.perdure.lists.core.Op;
import io.perdure.lists.maps.LongMap;
import io.perdure.lists.maps.LongOrderedMap;

/** A list, or a map of longs. */
record LongTarget(LongStructure structure, Search search) implements Target {
  @Override
  public int get(long key) {
    return Contents.checked(structure.get(key, search, Answer.VALUE, 0));
  }

  @Override
  public int update(Op op, long key, int expected, int value) {
    return Contents.checked(structure.update(op, key, expected, value, Answer.VALUE, 0));
  }

  @Override
  public long scan() {
    long contents = 0;
    for (Cursor cursor = new Cursor(structure); cursor.next(); ) {
      contents = Target.met(contents, cursor.key(), cursor.value());
    }
    return contents;
  }

  @Override
  public long size() {
    return structure.size();
  }

  @Override
  public int nearest(long key, boolean above) {
    long found = ((LongOrderedMap) structure).nearest(key, above, Answer.VALUE, -1);
    return found == -1 ? 0 : Contents.number(found) + 1;
  }

  @Override
  public int putPair(long first, long second, int value) {
    ((LongMap) structure)
        .updateAll(Op.PUT, new long[] {first, second}, new long[] {value, value}, 2);
    return Call.DONE;
  }
}
