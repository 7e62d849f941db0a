package io.perdure.store;

import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Set;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/** A list as a {@link Set}. */
final class LongSetView extends AbstractSet<Long> {
  private final DurableLongSet set;

  LongSetView(DurableLongSet set) {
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
  public int size() {
    return Math.clamp(set.size(), 0, Integer.MAX_VALUE);
  }

  @Override
  public boolean isEmpty() {
    return !set.cursor().next();
  }

  @Override
  public Iterator<Long> iterator() {
    LongCursor cursor = set.cursor();
    return new ViewIterator<>(() -> cursor.next() ? cursor.key() : null, set::remove);
  }

  @Override
  public Spliterator<Long> spliterator() {
    return ViewIterator.spliterator(iterator(), Spliterator.DISTINCT | Spliterator.ORDERED);
  }
}
