package io.perdure.tests.kill;

import java.util.List;

/** What a test and its {@link Writer} tell each other. */
public final class Signals {
  /** What the writer is to do. */
  public enum Order {
    /** Update at full speed, make and drop structures, and call {@code sync()} at times. */
    WORK,
    /** Update at full speed, and write large values, so that checkpoints follow each other. */
    STRAIN,
    /** Grow the pool until its log has moved, and go back to {@link #WORK}. */
    GROW,
    /** Update at full speed, and grow the pool and compact it by turns. */
    COMPACT,
    /** As {@link #WORK}, but a new writer updates at once, while the sweep after a crash runs. */
    SWEEP,
    /** Update so seldom that only the sync interval brings anything to the disk. */
    IDLE,
    /** Call {@code sync()} once, and go on to {@link #IDLE}. */
    SYNC,
    CLOSE
  }

  /** How far the writer has come. */
  public enum Stage {
    STARTING,
    OPENING,
    SWEEPING,
    SWEPT,
    WORKING,
    IDLING,
    CLOSING,
    CLOSED
  }

  private static final List<Order> ORDERS = List.of(Order.values());
  private static final List<Stage> STAGES = List.of(Stage.values());

  private final Ledger.Word order;
  private final Ledger.Word stage;
  private final Ledger.Word synced;
  private final Ledger.Word batch;

  Signals(Ledger ledger) {
    this.order = ledger.nextLasting();
    this.stage = ledger.nextLasting();
    this.synced = ledger.nextLasting();
    this.batch = ledger.nextLasting();
  }

  public Order order() {
    return ORDERS.get((int) order.get());
  }

  public void give(Order next) {
    order.set(ORDERS.indexOf(next));
  }

  /** Forgets where the last writer was, and gives the next its first order. */
  public void restart(Order first) {
    give(first);
    enter(Stage.STARTING);
    batch.set(0);
  }

  /** Whether the writer is in a {@code putAll}, or removes a range. */
  public boolean isInBatch() {
    return batch.get() != 0;
  }

  void inBatch(Runnable call) {
    batch.set(1);
    call.run();
    batch.set(0);
  }

  public Stage stage() {
    return STAGES.get((int) stage.get());
  }

  public void enter(Stage next) {
    stage.set(STAGES.indexOf(next));
  }

  /** The moment at which the last opening, {@code sync()} or closing that has returned began. */
  public long synced() {
    return synced.get();
  }

  void setSynced(long moment) {
    synced.set(moment);
  }
}
