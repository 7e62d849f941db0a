package io.perdure.runtime.format;

import io.perdure.DamagedPoolException;

/** Where damage is reported: opening a pool stops at the first, verifying it collects them. */
@FunctionalInterface
public interface Findings {
  /** The most findings that are worth collecting. */
  int MOST = 100;

  /** Throws at the first finding. */
  Findings STRICT =
      finding -> {
        throw new DamagedPoolException(finding);
      };

  /** Reports a clause that says what is wrong and where. */
  void add(String finding);

  /**
   * Runs a check, reports the damage that it throws or has suppressed, and tells whether there was
   * none.
   */
  default boolean passes(Runnable check) {
    try {
      check.run();
      return true;
    } catch (DamagedPoolException e) {
      add(e.finding());
      for (Throwable other : e.getSuppressed()) {
        if (other instanceof DamagedPoolException more) {
          add(more.finding());
        }
      }
      return false;
    }
  }
}
