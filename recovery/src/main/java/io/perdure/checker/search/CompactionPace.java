package io.perdure.checker.search;

import io.perdure.checker.machine.Access;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Verb;
import io.perdure.checker.run.Step;
import io.perdure.checker.run.Strategy;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Spreads the other threads' calls over a compaction. That takes thousands of steps, so under any
 * other schedule they would mostly have ended before it moves anything.
 */
final class CompactionPace {
  /** A call beside the compaction is paused about once in this many steps. */
  private static final int STEPS_PER_PAUSE = 100;

  private final SplittableRandom random;

  /** The compaction's place among the first thread's calls; -1 if there is nothing to pace. */
  private final int compaction;

  /** The compaction gives way before one in this many of its flushes, fences and swaps. */
  private final int pace;

  private int call;

  CompactionPace(SplittableRandom random, List<List<Call>> program) {
    int place = program.getFirst().indexOf(Call.of(Verb.COMPACT, 0));
    this.random = random;
    this.compaction = place >= 0 && random.nextInt(4) != 0 ? place : -1;
    this.pace = compaction < 0 ? 1 : 2 << random.nextInt(4);
  }

  /** Whether a step belongs to a compaction that is being paced. */
  boolean paces(Step step) {
    return step.thread == 0 && Position.call(step.position()) == compaction;
  }

  /** As {@link Strategy#choose}, or -1 if it leaves the choice to another. */
  int choose(Step step, int ready) {
    call = step.thread == 0 ? Position.call(step.position()) : call;
    // Two threads that wait must not keep handing each other the turn.
    if (call > compaction || (ready & 1) == 0 || step.access == Access.PAUSE) {
      return -1;
    }
    if (step.thread == 0) {
      boolean decisive = paces(step) && step.isDurable() && step.access != Access.STORE;
      return decisive && random.nextInt(pace) == 0
          ? Strategy.usual(1 + random.nextInt(Position.WORKERS - 1), ready)
          : 0;
    }
    boolean stays = random.nextInt(step.access == Access.CALL ? 2 : STEPS_PER_PAUSE) != 0;
    return stays && (ready & 1 << step.thread) != 0 ? step.thread : 0;
  }
}
