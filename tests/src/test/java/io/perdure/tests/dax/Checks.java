package io.perdure.tests.dax;

import io.perdure.store.Store;
import java.nio.file.Path;
import java.util.List;

/** The guest's assertions. It has no test library, which an emulator would be slow to load. */
final class Checks {
  private Checks() {}

  static void equal(Object expected, Object actual, String what) {
    if (!expected.equals(actual)) {
      throw new AssertionError(what + ": expected " + expected + ", but found " + actual);
    }
  }

  static void refused(Class<? extends RuntimeException> type, String words, Runnable action) {
    try {
      action.run();
    } catch (RuntimeException e) {
      if (type.isInstance(e) && String.valueOf(e.getMessage()).contains(words)) {
        return;
      }
      throw new AssertionError("expected a " + type.getSimpleName() + " with: " + words, e);
    }
    throw new AssertionError("expected a " + type.getSimpleName() + " with: " + words);
  }

  static void sound(Path pool) {
    equal(List.of(), Store.check(pool), "the findings in " + pool);
  }

  /** Tells the host of something that held. */
  static void ok(String fact) {
    System.out.println("ok   " + fact);
  }
}
