package io.perdure.runtime;

import io.perdure.spi.Memory;
import java.util.function.Supplier;

/**
 * A lock for the rare work that may wait: growing and changing the catalog. It lives in {@link
 * Memory}, so the crash checker can pause its holder.
 */
public final class Latch {
  private final Medium medium;
  private final Memory word;

  public Latch(Medium medium) {
    this.medium = medium;
    this.word = medium.control(Long.BYTES);
  }

  /** Runs an action under the lock, which is not reentrant. */
  public <T> T hold(Supplier<T> action) {
    for (int attempt = 0; !word.cas(0, 0, 1); attempt++) {
      medium.pause(attempt);
    }
    try {
      return action.get();
    } finally {
      word.store(0, 0);
    }
  }
}
