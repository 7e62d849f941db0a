package io.perdure.checker.search;

import io.perdure.checker.machine.Access;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Position;
import io.perdure.checker.run.Crash;
import io.perdure.checker.run.Execution;
import io.perdure.checker.run.Images;
import io.perdure.checker.run.Step;
import io.perdure.checker.run.Strategy;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Makes an era's choices at random. Faults differ in what shows them, so each era draws a style:
 * switching at any step, switching mostly between a write and its psync, the priorities of PCT
 * (Burckhardt et al. 2010), or {@link LongPauses}.
 */
final class RandomStrategy implements Strategy {
  static final int STEPS_PER_CALL = 60;
  private static final int IMAGES = 3;

  /**
   * What a long pause has spoilt is often mended soon after, so this many checks follow its end.
   */
  private static final int CHECKS_AFTER_PAUSE = 2;

  /** The most checks of an era that a thread with an unfenced CAS brings about. */
  private static final int MOST_CHECKS_OF_UNFENCED = 4;

  /** Creation has its syncs among hundreds of stores, so at least one in this many is cut short. */
  private static final int CRASH_AT_SYNC = 64;

  private final SplittableRandom random;

  // Each is the number of chances in which the thing happens once.
  private final int switchAnywhere;
  private final int switchAtDurable;
  private final int check;
  private final int checkAfterPause;
  private final int crashInProgram;
  private final int crashInOpening;

  /** If not null, the ready thread with the highest runs, and a switch makes its own the lowest. */
  private final int @Nullable [] priorities;

  private int lowest;

  /** If not null, it picks the threads. */
  private final @Nullable LongPauses pauses;

  private final CompactionPace pace;

  private int checksDue;

  /** A bit for each thread that has not come to a fence since its last CAS in the pool. */
  private int unfenced;

  private int checksOfUnfenced;

  /** A call that has taken this many steps is left to end alone, which shows whether it can. */
  private final int patience;

  /**
   * Draws the style of an era.
   *
   * @param blocks whether the pool has maps of blocks, whose threads copy each other's unfenced
   *     work
   */
  RandomStrategy(
      SplittableRandom random, List<List<Call>> program, StepCensus census, boolean blocks) {
    this.checksOfUnfenced = blocks ? MOST_CHECKS_OF_UNFENCED : 0;
    int calls = program.stream().flatMap(List::stream).mapToInt(Call::size).sum();
    int steps = 1 + STEPS_PER_CALL * calls;
    int style = random.nextInt(12);
    this.random = random;
    this.pace = new CompactionPace(random, program);
    this.switchAnywhere =
        style == 0 ? pick(3, 10, 40) : style == 1 ? 300 : steps / pick(1, 3, 6) + 1;
    this.switchAtDurable = style == 1 ? pick(2, 4, 8) : style == 2 ? pick(6, 20) : switchAnywhere;
    this.priorities = style < 2 ? null : random.ints(Position.MAIN + 1, 1, 1000).toArray();
    this.pauses = style < 4 ? null : new LongPauses(random, program, census);
    this.patience = once(4) ? 200 : Integer.MAX_VALUE;
    this.check = pauses == null ? pick(16, 64, 256, 1024) : 1024;
    this.checkAfterPause = pick(1, 4, 16);
    this.crashInProgram = steps / (pauses == null ? pick(2, 6, 12) : 2) + 1;
    this.crashInOpening = random.nextInt(5) == 0 ? pick(4, 16, 100) : Integer.MAX_VALUE;
  }

  @Override
  public int choose(Execution execution, Step step, int ready) {
    int paced = pace.choose(step, ready);
    if (paced >= 0) {
      return paced;
    }
    if (step.number > patience && (ready & 1 << step.thread) != 0) {
      return step.thread;
    }
    if (pauses != null) {
      int chosen = pauses.choose(step, ready);
      if (chosen != step.thread
          && once(pauses.isCritical() ? checkAfterPause : 8 * checkAfterPause)) {
        checksDue = CHECKS_AFTER_PAUSE;
      }
      return chosen;
    }
    boolean decisive = step.isDurable() && step.access != Access.STORE;
    boolean stays =
        (ready & 1 << step.thread) != 0 && !once(decisive ? switchAtDurable : switchAnywhere);
    if (stays) {
      return step.thread;
    }
    if (priorities == null) {
      return Strategy.usual(random.nextInt(Position.WORKERS), ready);
    }
    priorities[step.thread] = --lowest;
    int best = Integer.numberOfTrailingZeros(ready);
    for (int thread = best + 1; thread < Position.WORKERS; thread++) {
      best = (ready & 1 << thread) != 0 && priorities[thread] > priorities[best] ? thread : best;
    }
    return best;
  }

  @Override
  public int images() {
    if (checksDue > 0) {
      checksDue--;
      return IMAGES;
    }
    return once(check) ? IMAGES : 0;
  }

  @Override
  public @Nullable Crash crash(Execution execution, Step step) {
    if (step.thread != Position.MAIN && isWorthACheck(step)) {
      checksDue = Math.max(checksDue, 1);
    }
    int chances = step.thread == Position.MAIN ? crashInOpening : crashInProgram;
    chances = step.access == Access.SYNC ? Math.min(chances, CRASH_AT_SYNC) : chances;
    if (step.access != Access.END && !(step.isDurable() && once(chances))) {
      return null;
    }
    if (once(4)) {
      Crash.Kind kind = once(2) ? Crash.Kind.DEATH : Crash.Kind.DEATH_AND_NEW_BOOT_ID;
      return new Crash(step.position(), kind, Map.of());
    }
    return Images.randomPowerLoss(execution.cache(), random);
  }

  /**
   * A sync is rare, and so is a fence that ends a compaction's move or overtakes another thread's.
   */
  private boolean isWorthACheck(Step step) {
    int self = 1 << step.thread;
    if (step.access == Access.DWCAS || (step.access == Access.CAS && step.memory.isPool())) {
      unfenced |= self;
    } else if (step.access == Access.DRAIN
        || step.access == Access.CALL
        || step.access == Access.END) {
      boolean moves = (unfenced & self) != 0 && step.access == Access.DRAIN && pace.paces(step);
      unfenced &= ~self;
      if (moves) {
        return true;
      }
      if (unfenced != 0 && checksOfUnfenced > 0 && once(3)) {
        checksOfUnfenced--;
        return true;
      }
    }
    return step.access == Access.SYNC && once(4);
  }

  private boolean once(int chances) {
    return random.nextInt(chances) == 0;
  }

  private int pick(int... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
