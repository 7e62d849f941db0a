package io.perdure.recovery.checker;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What all the executions of one subject share. */
final class Checks {
  final Subject subject;
  final Images images;

  /** Is asked about each flush, drain and sync, on its thread; true drops it. */
  final Predicate<Access> drops;

  /** Whether the SLE oracle is on. */
  boolean sle;

  /** How many eras have been run. */
  long schedules;

  /** The steps of those eras and of all recoveries: a measure of time that repeats exactly. */
  long steps;

  private @Nullable EarlierPool earlierPool;

  Checks(Subject subject, boolean sle, Predicate<Access> drops) {
    this.subject = subject;
    this.images = new Images(this);
    this.sle = sle;
    this.drops = drops;
  }

  /** What the medium holds before a pool with this setup is made. */
  EarlierPool earlierPool(Setup setup) {
    if (!setup.overEarlier() || !subject.isInPool()) {
      return EarlierPool.NONE;
    }
    if (earlierPool == null) {
      earlierPool = EarlierPool.make(this);
    }
    return earlierPool;
  }
}
