package io.perdure.store;

import io.perdure.lists.core.SortedList;
import org.jspecify.annotations.Nullable;

/** A list as a {@link java.util.Set}. */
final class LongSetView extends SetView<Long, Long, Long> {
  private final DurableLongSet set;

  LongSetView(DurableLongSet set, SortedList list) {
    super(new LongRows(list), false, Rows.Row::key);
    this.set = set;
  }

  @Override
  public boolean add(Long key) {
    return set.add(key);
  }

  @Override
  public boolean contains(@Nullable Object key) {
    return key instanceof Long number && set.contains(number);
  }

  @Override
  public boolean remove(@Nullable Object key) {
    return key instanceof Long number && set.remove(number);
  }

  @Override
  public boolean isEmpty() {
    return !set.cursor().next();
  }
}
