package io.perdure.store;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adapts a weakly consistent source of elements to {@link Iterator}. */
final class ViewIterator<E> implements Iterator<E> {
  private final Supplier<@Nullable E> source;
  private final Consumer<E> remover;
  private @Nullable E ahead;
  private @Nullable E last;

  /** The source gives null from its end on. */
  ViewIterator(Supplier<@Nullable E> source, Consumer<E> remover) {
    this.source = source;
    this.remover = remover;
  }

  /** Reports no size, which a stream would trust even though other threads change it. */
  static <E> Spliterator<E> spliterator(Iterator<E> iterator, int characteristics) {
    return Spliterators.spliteratorUnknownSize(
        iterator, characteristics | Spliterator.CONCURRENT | Spliterator.NONNULL);
  }

  @Override
  public boolean hasNext() {
    if (ahead == null) {
      ahead = source.get();
    }
    return ahead != null;
  }

  @Override
  public E next() {
    E element = hasNext() ? ahead : null;
    if (element == null) {
      throw new NoSuchElementException();
    }
    ahead = null;
    last = element;
    return element;
  }

  @Override
  public void remove() {
    if (last == null) {
      throw new IllegalStateException("there is no element to remove");
    }
    remover.accept(last);
    last = null;
  }
}
