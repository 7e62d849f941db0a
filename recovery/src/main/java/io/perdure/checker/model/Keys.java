package io.perdure.checker.model;

import java.util.stream.IntStream;

/**
 * The keys that calls use, by number. The first {@link #MOST} numbers belong to the structure that
 * is being checked, and the next as many stand for the same keys in its neighbour.
 *
 * <pre>
 *   number     0   1 2 3 4 5 6    7    8   9  10 ...
 *   key      MIN   1 2 3 4 5 6  MAX    0  -1  -2 ...
 * </pre>
 *
 * So however many of the first numbers a case uses, it has both extremes and a run without gaps.
 */
public final class Keys {
  /** The keys of a small case. */
  public static final int FEW = 8;

  /** The most keys of one structure: enough for three batches of a cursor, or four index chunks. */
  public static final int MOST = 64;

  public static final int NUMBERS = 2 * MOST;

  private Keys() {}

  public static long key(int number) {
    int own = number % MOST;
    if (own >= FEW) {
      return (long) FEW - own;
    }
    return own == 0 ? Long.MIN_VALUE : own == FEW - 1 ? Long.MAX_VALUE : own;
  }

  public static int number(int structure, long key) {
    boolean extreme = key == Long.MIN_VALUE || key == Long.MAX_VALUE;
    long own = extreme ? (key < 0 ? 0 : FEW - 1) : key > 0 ? key : FEW - key;
    if (own < 0 || own >= MOST || key((int) own) != key) {
      throw new Violation(
          Oracle.LINEARIZABILITY, "key " + key + " turns up, which nobody inserted");
    }
    return first(structure) + (int) own;
  }

  /** The number of the next greater key of the same structure; the greatest is its own next. */
  static int next(int number) {
    long key = key(number);
    long above = key == Long.MIN_VALUE ? key(MOST - 1) : key >= FEW - 2 ? Long.MAX_VALUE : key + 1;
    return number(structure(number), above);
  }

  /** 0 for the structure that is being checked, and 1 for its neighbour. */
  public static int structure(int number) {
    return number / MOST;
  }

  public static int first(int structure) {
    return structure * MOST;
  }

  /** The numbers of the first so many keys of a structure. */
  public static IntStream of(int structure, int count) {
    return IntStream.range(first(structure), first(structure) + count);
  }

  /** A key of the neighbour has a prime. */
  public static String name(int number) {
    long key = key(number);
    String name =
        key == Long.MIN_VALUE ? "MIN" : key == Long.MAX_VALUE ? "MAX" : Long.toString(key);
    return structure(number) == 0 ? name : name + "'";
  }
}
