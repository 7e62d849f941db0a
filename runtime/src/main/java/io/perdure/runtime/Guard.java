package io.perdure.runtime;

import io.perdure.spi.Memory;
import java.lang.ref.Reference;

/**
 * An operation's hold on a pool. While it is held, the pool stays mapped and nothing that the
 * operation can reach is reused. One thread holds it at a time, so its fields are plain.
 */
public final class Guard extends Registers {
  /** Where the operation gets lines, and gives them back. */
  public final SlotLines lines;

  final PsyncCounts psyncs = new PsyncCounts();

  private final Medium medium;
  private final Memory memory;
  private final int slot;
  private final Epochs epochs;
  private final long address;
  private final long epochAddress;

  /** The psyncs of this hold that are not yet in {@link #psyncs}. */
  private long uncounted;

  Guard(Epochs epochs, Medium medium, SlotLines lines, int slot) {
    this.medium = medium;
    this.memory = medium.pool();
    this.lines = lines;
    this.slot = slot;
    this.epochs = epochs;
    this.address = epochs.address(slot);
    this.epochAddress = epochs.epochAddress();
  }

  /** Takes this guard's slot, if it is idle. */
  boolean tryEnter() {
    return address == 0 ? epochs.tryEnter(slot) : Epochs.tryEnterAt(address, epochAddress);
  }

  /** A small number that no other running operation has. */
  public int slot() {
    return slot;
  }

  /** Drains this thread's flushes, as one psync of the operation. */
  public void drain() {
    uncounted++;
    memory.drain();
  }

  /**
   * Has this thread's flushes reach the medium before any later store does. It counts as a psync,
   * but a log keeps that order by itself, and then nobody waits for the disk.
   */
  public void order() {
    uncounted++;
    if (!medium.keepsOrder()) {
      memory.drain();
    }
  }

  /** Counts the psyncs made so far under this hold as those of an activity. */
  public void countAs(Activity activity) {
    if (uncounted != 0) {
      psyncs.add(activity, uncounted);
      uncounted = 0;
    }
  }

  /** Ends the hold, and counts its remaining psyncs as those of an activity. */
  @SuppressWarnings("ReachabilityFenceUsage") // A call that throws has touched nothing.
  public void exit(Activity activity) {
    countAs(activity);
    if (address == 0) {
      epochs.exit(slot);
    } else {
      Epochs.exitAt(address);
    }
    Reference.reachabilityFence(this);
  }

  /** Ends the hold. Psyncs that are still uncounted go to {@link Activity#OTHER_UPDATE}. */
  public void exit() {
    exit(Activity.OTHER_UPDATE);
  }
}
