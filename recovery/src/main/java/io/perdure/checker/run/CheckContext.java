package io.perdure.checker.run;

import io.perdure.checker.machine.Access;
import io.perdure.checker.model.Setup;
import io.perdure.checker.subject.Subject;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What all the executions of one subject share. */
public final class CheckContext {
  /**
   * A block that is being written has thousands of images, which differ only where nobody reads.
   */
  private static final int IMAGES_OF_BLOCKS = 16;

  public final Subject subject;
  public final Images images;

  /** Is asked about each flush, drain and sync, on its thread; true drops it. */
  public final Predicate<Access> drops;

  /** Whether the SLE oracle is on. */
  public boolean sle;

  /** How many eras have been run. */
  public long schedules;

  /** The steps of those eras and of all recoveries: a measure of time that repeats exactly. */
  public long steps;

  private @Nullable EarlierPool earlierPool;

  public CheckContext(Subject subject, boolean sle, Predicate<Access> drops) {
    this.subject = subject;
    this.images = new Images(this);
    this.sle = sle;
    this.drops = drops;
  }

  /** How many crash images to check at each moment of a small program. */
  public int manyImages() {
    return subject.usesBlocks(Setup.PLAIN) ? IMAGES_OF_BLOCKS : Strategy.MANY_IMAGES;
  }

  /** What the medium holds before a pool with this setup is made. */
  public EarlierPool earlierPool(Setup setup) {
    if (!setup.overEarlier() || !subject.isInPool()) {
      return EarlierPool.NONE;
    }
    if (earlierPool == null) {
      earlierPool = EarlierPool.make(this);
    }
    return earlierPool;
  }
}
