package io.perdure.recovery.checker;

import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a structure holds, packed into a {@code long}: a byte for each key, 0 if it is absent. */
final class Contents {
  static final int KEYS = 8;
  static final int MAX_VALUE = 199;

  private Contents() {}

  /** The key that a number stands for. The first and the last are the extremes. */
  static long key(int number) {
    return number == 0 ? Long.MIN_VALUE : number == KEYS - 1 ? Long.MAX_VALUE : number;
  }

  static int number(long key) {
    for (int number = 0; number < KEYS; number++) {
      if (key(number) == key) {
        return number;
      }
    }
    throw new Violation(Oracle.LINEARIZABILITY, "key " + key + " turns up, which nobody inserted");
  }

  /** Narrows a value that a structure gave. */
  static int checked(long value) {
    if (value < 0 || value > MAX_VALUE) {
      throw new Violation(Oracle.LINEARIZABILITY, "value " + value + " turns up, which nobody put");
    }
    return (int) value;
  }

  static int value(long contents, int key) {
    return (int) (contents >>> (key * Byte.SIZE)) & 0xff;
  }

  static long with(long contents, int key, int value) {
    return (contents & ~(0xffL << (key * Byte.SIZE))) | (long) value << (key * Byte.SIZE);
  }

  static String name(int key) {
    return key == 0 ? "MIN" : key == KEYS - 1 ? "MAX" : String.valueOf(key);
  }

  static String describe(long contents) {
    return IntStream.range(0, KEYS)
        .filter(key -> value(contents, key) != 0)
        .mapToObj(key -> name(key) + "=" + value(contents, key))
        .collect(Collectors.joining(", ", "{", "}"));
  }
}
