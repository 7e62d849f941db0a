package io.perdure.runtime;

import io.perdure.spi.Memory;

/**
 * A Treiber stack of positive numbers in volatile memory. The head carries a count of changes, so a
 * pop that was overtaken fails even if the same number is on top again.
 */
final class TaggedStack {
  private static final long NUMBER = (1L << 36) - 1;

  private final Memory memory;
  private final long head;
  private final long first;
  private final long stride;

  /** Number n links through the word at {@code first + n * stride}. */
  TaggedStack(Memory memory, long head, long first, long stride) {
    this.first = first;
    this.memory = memory;
    this.head = head;
    this.stride = stride;
  }

  void push(long number) {
    while (true) {
      long top = memory.load(head);
      memory.store(first + number * stride, top & NUMBER);
      if (memory.cas(head, top, replace(top, number))) {
        return;
      }
    }
  }

  /** The number on top, or 0 if there is none. */
  long peek() {
    return memory.load(head) & NUMBER;
  }

  /** Takes the number on top, or returns 0 if there is none. */
  long pop() {
    while (true) {
      long top = memory.load(head);
      long number = top & NUMBER;
      if (number == 0
          || memory.cas(head, top, replace(top, memory.load(first + number * stride)))) {
        return number;
      }
    }
  }

  private static long replace(long top, long number) {
    return ((top | NUMBER) + 1) | (number & NUMBER);
  }
}
