package io.perdure.maps.blocks;

import java.util.Arrays;

/** A list of longs that keeps its array when it is emptied. */
final class LongList {
  private long[] words = new long[16];
  private int size;

  void add(long word) {
    if (size == words.length) {
      words = Arrays.copyOf(words, 2 * size);
    }
    words[size++] = word;
  }

  long get(int index) {
    return words[index];
  }

  int size() {
    return size;
  }

  void clear() {
    size = 0;
  }
}
