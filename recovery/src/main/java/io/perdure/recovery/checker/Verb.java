package io.perdure.recovery.checker;

import java.util.Locale;

/** What a thread can call. */
enum Verb {
  GET,
  /** Iterates over everything, and answers with what it saw of one key. */
  SCAN,
  FLOOR,
  CEILING,
  INSERT,
  PUT,
  REPLACE,
  REPLACE_IF,
  REMOVE,
  REMOVE_IF,
  /** Puts a key and the next one in one batch. */
  PUT_PAIR,
  /** Drops the structure, and makes it again. */
  DROP,
  /** Makes a second structure, for which the catalog needs another chunk. */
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

  boolean updates() {
    return !waits() && this != GET && this != SCAN && this != FLOOR && this != CEILING;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
