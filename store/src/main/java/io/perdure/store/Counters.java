package io.perdure.store;

import io.perdure.runtime.Activity;
import io.perdure.runtime.Pool;

/**
 * What a store has done since it was opened, and how far its background work is behind. Unlike
 * {@link Statistics}, these figures are cheap to take at any time. While operations run, each is a
 * recent value, and they are not all of the same moment.
 */
public final class Counters {
  private final long psyncs;
  private final long retries;
  private final long logLagBytes;
  private final long checkpointLagBytes;
  private final long retiredBytes;

  Counters(Pool pool) {
    long sum = pool.allocatorPsyncs();
    for (Activity activity : Activity.values()) {
      sum += pool.psyncs(activity);
    }
    this.psyncs = sum;
    this.retries = pool.retries();
    this.logLagBytes = pool.medium().logLag();
    this.checkpointLagBytes = pool.medium().checkpointLag();
    this.retiredBytes = pool.guards().retiredBytes();
  }

  /**
   * {@return how often searches, updates and the allocator have asked for their changes to be
   * durable} That is counted in every mode, also where it needs no write to the disk of its own.
   */
  public long psyncs() {
    return psyncs;
  }

  /** {@return how often a transaction has run again, or a commit has been tried again} */
  public long retries() {
    return retries;
  }

  /** {@return the bytes of the log that are not yet on the disk; 0 if there is no log} */
  public long logLagBytes() {
    return logLagBytes;
  }

  /**
   * {@return the bytes of the log that are on the disk and wait for a checkpoint; 0 if there is no
   * log} Opening would have to replay them after a crash.
   */
  public long checkpointLagBytes() {
    return checkpointLagBytes;
  }

  /** {@return the bytes that were removed, and cannot be reused yet} */
  public long retiredBytes() {
    return retiredBytes;
  }

  @Override
  public String toString() {
    return "%d psyncs, %d retries; bytes: %d log lag, %d checkpoint lag, %d retired"
        .formatted(psyncs, retries, logLagBytes, checkpointLagBytes, retiredBytes);
  }
}
