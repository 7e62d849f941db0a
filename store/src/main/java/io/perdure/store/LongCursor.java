package io.perdure.store;

import io.perdure.engine.structure.Cursor;
import io.perdure.engine.structure.LongStructure;
import java.util.NoSuchElementException;

/**
 * Steps through keys and values without boxing. It is weakly consistent: it gives once each key
 * that is present throughout, and may or may not give those that come or go. It holds nothing in
 * the pool, so it needs no closing.
 *
 * {@snippet :
 * for (LongCursor cursor = map.cursor(); cursor.next(); ) {
 *   System.out.println(cursor.key() + " " + cursor.value());
 * }
 * }
 */
public final class LongCursor {
  private final LongStructure structure;
  private final Cursor cursor;

  LongCursor(LongStructure structure, long first, long last) {
    this(structure, new Cursor(structure, first, last));
  }

  LongCursor(LongStructure structure, Cursor cursor) {
    this.structure = structure;
    this.cursor = cursor;
  }

  /**
   * Moves to the next entry, and returns whether there is one.
   *
   * @throws IllegalStateException if the store is closed or the structure dropped
   */
  public boolean next() {
    structure.checkOpen();
    return cursor.next();
  }

  /**
   * {@return the current key}
   *
   * @throws NoSuchElementException unless the last {@link #next} returned true
   */
  public long key() {
    return cursor.key();
  }

  /**
   * {@return the value that the current key had when the cursor read it}
   *
   * @throws NoSuchElementException unless the last {@link #next} returned true
   */
  public long value() {
    return cursor.value();
  }
}
