package io.perdure.recovery.checker;

import java.util.Locale;

/** The kinds of step. */
enum Access {
  LOAD,
  STORE,
  CAS,
  DWCAS,
  FLUSH,
  DRAIN,
  /** Makes a range durable, whoever wrote it. */
  SYNC,
  /** Waits for another thread. */
  PAUSE,
  /** Begins a call. */
  CALL,
  /** Ends a thread. */
  END;

  /** A number below sixteen. */
  @SuppressWarnings("EnumOrdinal")
  int code() {
    return ordinal();
  }

  boolean writes() {
    return this == STORE || this == CAS || this == DWCAS;
  }

  boolean persists() {
    return this == FLUSH || this == DRAIN || this == SYNC;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
