package io.perdure.store;

import java.time.Duration;

/** What opening a pool did. */
public final class RecoveryReport {
  private final boolean recovered;
  private final long keys;
  private final Duration duration;

  RecoveryReport(boolean recovered, long keys, Duration duration) {
    this.recovered = recovered;
    this.keys = keys;
    this.duration = duration;
  }

  /** {@return whether the pool had been left in use, and so was recovered} */
  public boolean recovered() {
    return recovered;
  }

  /** {@return the keys that recovery found in all structures; 0 if it did not run} */
  public long keys() {
    return keys;
  }

  /** {@return how long opening took} */
  public Duration duration() {
    return duration;
  }

  @Override
  public String toString() {
    return (recovered ? "recovered " + keys + " keys" : "opened without recovery")
        + " in "
        + duration.toMillis()
        + " ms";
  }
}
