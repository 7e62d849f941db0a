package io.perdure.store;

import io.perdure.DamagedPoolException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * What opening a pool did. After a crash the maps answer at once, while their keys are counted and
 * lost space is reclaimed behind them. The methods that need the end of that work wait for it.
 */
public final class RecoveryReport {
  private final boolean recovered;
  private final CompletableFuture<Long> keys;
  private final Duration duration;
  private final CompletableFuture<Duration> totalDuration;

  RecoveryReport(
      boolean recovered,
      CompletableFuture<Long> keys,
      Duration duration,
      CompletableFuture<Duration> totalDuration) {
    this.recovered = recovered;
    this.keys = keys;
    this.duration = duration;
    this.totalDuration = totalDuration;
  }

  /** {@return whether the pool had been left in use, and so was recovered} */
  public boolean recovered() {
    return recovered;
  }

  /**
   * Returns the keys that recovery found in all structures, or 0 if it did not run. Updates since
   * the opening do not change it. It waits until they have been counted.
   *
   * @throws DamagedPoolException if damage has kept a map from being counted
   */
  public long keys() {
    try {
      return keys.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof DamagedPoolException damage) {
        throw new DamagedPoolException(damage.finding());
      }
      throw new IllegalStateException("the keys could not be counted: " + e.getCause(), e);
    }
  }

  /** {@return how long opening took} */
  public Duration duration() {
    return duration;
  }

  /**
   * Waits for the work that opening left to the background, and returns the time from the start of
   * opening to its end.
   */
  public Duration totalDuration() {
    return totalDuration.join();
  }

  /** It waits as {@link #keys} does. */
  @Override
  public String toString() {
    String found =
        keys.handle(
                (count, failure) ->
                    failure == null ? count + " keys" : "keys that could not be counted")
            .join();
    return (recovered ? "recovered " + found : "opened without recovery")
        + " in "
        + duration.toMillis()
        + " ms";
  }
}
