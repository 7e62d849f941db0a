package io.perdure.recovery.checker;

import java.util.Locale;

/** What a thread can call. */
enum Verb {
  GET,
  /** Iterates over everything, and answers with what it saw of one key. */
  SCAN,
  /** As {@link #SCAN}, from that key up or down to another. */
  RANGE,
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
  /** Allocates and frees, and changes no structure: see {@link Churn}. */
  CHURN,
  /** Drops the structure, and makes it again. */
  DROP,
  /** Makes one more structure, which stays empty but may need a chunk for the catalog. */
  MAKE_OTHER,
  GROW,
  CLOSE,
  /** Closes as after an update that failed half way. */
  ABANDON;

  /** Whether it may wait for other threads. Only the first thread calls these. */
  boolean waits() {
    return this == DROP || this == MAKE_OTHER || this == GROW || closes();
  }

  boolean closes() {
    return this == CLOSE || this == ABANDON;
  }

  boolean hasKey() {
    return !waits() && this != CHURN;
  }

  boolean scans() {
    return this == SCAN || this == RANGE;
  }

  boolean updates() {
    return hasKey() && !scans() && this != GET && this != FLOOR && this != CEILING;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
