package io.perdure.store;

import io.perdure.engine.structure.Cursor;
import io.perdure.engine.structure.LongStructure;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.OrderedMap;
import io.perdure.engine.structure.ResultForm;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rows of a list, or of a map of longs. */
record LongRows(LongStructure structure) implements Rows<Long, Long> {
  @Override
  public Supplier<@Nullable Row<Long, Long>> scan(long first, long last, boolean wantValues) {
    return rows(new Cursor(structure, first, last));
  }

  Supplier<@Nullable Row<Long, Long>> rows(Cursor cursor) {
    return () -> cursor.next() ? new LongRow(structure, cursor.key(), cursor.value()) : null;
  }

  @Override
  public void clear() {
    structure.removeAll(Long.MIN_VALUE, Long.MAX_VALUE);
  }

  /** Hashes are spread over the whole range, but keys may crowd into a small part of it. */
  @Override
  public long middle(long first, long last) {
    long least = first;
    long greatest = last;
    if (structure instanceof OrderedMap map) {
      least = map.nearest(first, true, ResultForm.VALUE, first);
      greatest = map.nearest(last, false, ResultForm.VALUE, last);
    } else if (structure.isSorted()) {
      Cursor cursor = new Cursor(structure, first, last);
      least = cursor.next() ? cursor.key() : first;
      while (cursor.next()) {
        greatest = cursor.key();
      }
    }
    return Math.clamp(Rows.super.middle(least, greatest), first, last - 1);
  }

  record LongRow(LongStructure structure, Long key, long value) implements Row<Long, Long> {
    @Override
    public Long takeValue() {
      return value;
    }

    @Override
    public void remove() {
      structure.hits(Op.REMOVE, key, 0);
    }

    @Override
    public BooleanSupplier remover(boolean ifUnchanged) {
      return () -> ifUnchanged ? remove(value) : structure.hits(Op.REMOVE, key, 0);
    }

    @Override
    public boolean remove(Long expected) {
      return structure.update(Op.REMOVE_IF, key, expected, 0, ResultForm.HIT, 0) != 0;
    }
  }
}
