package io.perdure.checker.model;

import java.util.Locale;

/** What a thread can call. */
public enum Verb {
  GET,
  /** Iterates over everything, and answers with what it saw of one key. */
  SCAN,
  /** As {@link #SCAN}, from that key up or down to another. */
  RANGE,
  /** As {@link #RANGE}, from the greater of the two keys to the lesser. */
  DESCEND,
  FLOOR,
  CEILING,
  INSERT,
  PUT,
  REPLACE,
  REPLACE_IF,
  REMOVE,
  REMOVE_IF,
  /** Puts two keys in one batch. */
  PUT_PAIR,
  /** Adds those of two keys that are absent, in one batch. */
  INSERT_PAIR,
  /** Removes a key and the three that follow it. */
  REMOVE_RANGE,
  /** Removes every key, of which there are {@link Keys#FEW}. */
  CLEAR,
  /** Allocates and frees, and changes no structure: see {@code Churn}. */
  CHURN,
  /** Drops the structure, and makes it again. */
  DROP,
  /** Makes one more structure, which stays empty but may need a chunk for the catalog. */
  MAKE_OTHER,
  GROW,
  /** Compacts the pool, for whose pauses every other call may wait. */
  COMPACT,
  /** Finishes the sweep that follows a crash, or only counts the keys at that crash. */
  SWEEP,
  CLOSE,
  /** Closes as after an update that failed half way. */
  ABANDON,
  /** Makes every call that has returned durable. */
  SYNC,
  /** Makes the {@link Call#steps} in one transaction. */
  TRANSACT;

  /**
   * Whether it may wait for other threads. Only the first thread calls these, but for a sync and a
   * sweep.
   */
  public boolean waits() {
    return switch (this) {
      case DROP, MAKE_OTHER, GROW, COMPACT, SWEEP, SYNC, CLOSE, ABANDON -> true;
      default -> false;
    };
  }

  public boolean closes() {
    return this == CLOSE || this == ABANDON;
  }

  public boolean hasKey() {
    return !waits() && this != CHURN;
  }

  public boolean scans() {
    return this == SCAN || hasBounds();
  }

  /** Whether it scans between two keys. */
  public boolean hasBounds() {
    return this == RANGE || this == DESCEND;
  }

  public boolean isPair() {
    return this == PUT_PAIR || this == INSERT_PAIR;
  }

  /** Whether it removes several keys, each by itself. */
  public boolean clears() {
    return this == REMOVE_RANGE || this == CLEAR;
  }

  public boolean removes() {
    return this == REMOVE || this == REMOVE_IF || clears();
  }

  public boolean updates() {
    return hasKey() && !scans() && this != GET && this != FLOOR && this != CEILING;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
