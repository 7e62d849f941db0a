package io.perdure.engine.structure;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Steps through a {@link ByteMap}, and holds one page of it at a time. */
public final class ByteCursor {
  /**
   * One step of an iteration.
   *
   * @param items the keys and values that it has copied, alternating
   * @param next takes the next step, if there is one
   */
  public record Page(List<byte[]> items, @Nullable Supplier<Page> next) {}

  private List<byte[]> items = List.of();
  private int index;
  private @Nullable Supplier<Page> next;

  public ByteCursor(Supplier<Page> first) {
    this.next = first;
  }

  /** Moves to the next entry, and tells whether there is one. */
  public boolean next() {
    if (index + 2 < items.size()) {
      index += 2;
      return true;
    }
    items = List.of();
    index = 0;
    if (next != null) {
      Page page = next.get();
      items = page.items();
      next = page.next();
    }
    return !items.isEmpty();
  }

  public byte[] key() {
    return items.get(index);
  }

  /** Hands the value over and forgets it, so that a cursor at rest holds no large one. */
  public byte[] takeValue() {
    return items.set(index + 1, ByteMap.UNREAD);
  }
}
