package io.perdure.store;

import java.util.Comparator;
import java.util.Iterator;
import java.util.Objects;
import java.util.SortedSet;
import java.util.Spliterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Covers a range of orders, and splits by halving it. The JDK's spliterator of an iterator would
 * copy ever larger batches of elements to the heap instead.
 */
final class ViewSpliterator<E> implements Spliterator<E> {
  private final CollectionView<?, ?, E> view;
  private final Rows<?, ?> rows;
  private final int characteristics;

  private long first = Long.MIN_VALUE;
  private long last = Long.MAX_VALUE;

  /** Negative until it is asked for, since a list has to count its keys. */
  private long estimate = -1;

  /** Made at the first step, after which the range stays whole. */
  private @Nullable Iterator<E> elements;

  ViewSpliterator(CollectionView<?, ?, E> view, Rows<?, ?> rows, int characteristics) {
    this.view = view;
    this.rows = rows;
    this.characteristics = characteristics;
  }

  @Override
  public boolean tryAdvance(Consumer<? super E> action) {
    Objects.requireNonNull(action);
    if (elements == null) {
      elements = view.iterator(first, last);
    }
    if (!elements.hasNext()) {
      return false;
    }
    action.accept(elements.next());
    return true;
  }

  @Override
  public @Nullable Spliterator<E> trySplit() {
    if (elements != null || !rows.hasOrders() || first == last || estimateSize() < 2) {
      return null;
    }
    ViewSpliterator<E> front = new ViewSpliterator<>(view, rows, characteristics);
    front.first = first;
    front.last = rows.middle(first, last);
    front.estimate = estimate / 2;
    first = front.last + 1;
    estimate -= front.estimate;
    return front;
  }

  @Override
  public long estimateSize() {
    if (estimate < 0) {
      estimate = rows.hasOrders() ? Math.max(0, rows.size()) : Long.MAX_VALUE;
    }
    return estimate;
  }

  /** It is not sized, since a stream would trust the size even though other threads change it. */
  @Override
  public int characteristics() {
    return characteristics | CONCURRENT | NONNULL | (view instanceof SortedSet ? SORTED : 0);
  }

  @Override
  @SuppressWarnings("unchecked") // The set's elements are the view's.
  public @Nullable Comparator<? super E> getComparator() {
    return view instanceof SortedSet<?> set
        ? ((SortedSet<E>) set).comparator()
        : Spliterator.super.getComparator();
  }
}
