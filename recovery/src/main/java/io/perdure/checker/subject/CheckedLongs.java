package io.perdure.checker.subject;

import io.perdure.checker.model.Contents;
import io.perdure.engine.structure.Cursor;
import io.perdure.engine.structure.LongMap;
import io.perdure.engine.structure.LongStructure;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.OrderedMap;
import io.perdure.engine.structure.ResultForm;
import io.perdure.lists.Search;
import io.perdure.lists.core.SortedList;
import io.perdure.maps.blocks.TxView;
import org.jspecify.annotations.Nullable;

/** A list, or a map of longs. */
record CheckedLongs(LongStructure structure, Search search) implements CheckedStructure {
  @Override
  public int get(long key) {
    return Contents.checked(
        structure instanceof SortedList list
            ? list.get(key, search, ResultForm.VALUE, 0)
            : structure.get(key, ResultForm.VALUE, 0));
  }

  @Override
  public int update(Op op, long key, int expected, int value) {
    return Contents.checked(structure.update(op, key, expected, value, ResultForm.VALUE, 0));
  }

  @Override
  public int read(TxView view, long key) {
    Long value = view.get((LongMap) structure, key);
    return value == null ? 0 : Contents.checked(value);
  }

  @Override
  public void write(TxView view, long key, int value) {
    if (value == 0) {
      view.remove((LongMap) structure, key);
    } else {
      view.put((LongMap) structure, key, value);
    }
  }

  @Override
  public void scan(long first, long last, boolean descending, EntryVisitor visitor) {
    Cursor cursor =
        descending
            ? Cursor.descending((OrderedMap) structure, last, first)
            : new Cursor(structure, first, last);
    while (cursor.next()) {
      visitor.visit(cursor.key(), Contents.checked(cursor.value()));
    }
  }

  @Override
  public @Nullable Long nearest(long key, boolean above) {
    ResultForm result = new ResultForm();
    ((OrderedMap) structure).nearest(key, above, result, 0);
    return result.orNull();
  }

  @Override
  public void updatePair(Op op, long first, long second, int value) {
    ((LongMap) structure).updateAll(op, new long[] {first, second}, new long[] {value, value}, 2);
  }

  @Override
  public void removeAll(long first, long last) {
    structure.removeAll(first, last);
  }
}
