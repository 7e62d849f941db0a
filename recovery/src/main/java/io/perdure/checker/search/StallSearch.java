package io.perdure.checker.search;

import io.perdure.checker.machine.Access;
import io.perdure.checker.run.CheckContext;
import io.perdure.checker.run.Crash;
import io.perdure.checker.run.Execution;
import io.perdure.checker.run.Failure;
import io.perdure.checker.run.Run;
import io.perdure.checker.run.Step;
import io.perdure.checker.run.Strategy;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Race} under every schedule of one shape. The threads start in turn, and each but
 * the last stalls once, just before or just after a CAS. When the last has ended, the others end in
 * the same order. It checks no crashes.
 */
final class StallSearch implements Strategy {
  private final CheckContext context;
  private final Race race;

  /** For each thread that stalls, how many places it passes first. They count like an odometer. */
  private final int[] stalls;

  /** The places that each of those threads has come to in this schedule. */
  private final int[] places;

  /** Whether the last step of the running thread was a CAS. */
  private boolean swapped;

  private @Nullable Run prelude;
  private boolean exhausted;

  StallSearch(CheckContext context, Race race) {
    this.context = context;
    this.race = race;
    this.stalls = new int[race.program().size() - 1];
    this.places = new int[stalls.length];
  }

  boolean isExhausted() {
    return exhausted;
  }

  /** Runs the next schedule. */
  @Nullable Failure advance() {
    if (prelude == null) {
      prelude = Run.begin(context, race.setup()).then(race.prelude(), Strategy.UNEVENTFUL);
    }
    Arrays.fill(places, 0);
    Failure found = prelude.then(race.program(), this).failure();
    int thread = stalls.length - 1;
    for (; thread >= 0 && places[thread] <= stalls[thread]; thread--) {
      stalls[thread] = 0;
    }
    exhausted = thread < 0;
    if (!exhausted) {
      stalls[thread]++;
    }
    return found;
  }

  @Override
  public int choose(Execution execution, Step step, int ready) {
    int thread = step.thread;
    boolean swaps = step.access == Access.CAS || step.access == Access.DWCAS;
    boolean isPlace = thread < stalls.length && (swaps || swapped);
    boolean stallsHere = isPlace && places[thread]++ == stalls[thread];
    swapped = swaps && !stallsHere;
    return Strategy.usual(stallsHere ? thread + 1 : thread, ready);
  }

  @Override
  public int images() {
    return 0;
  }

  @Override
  public @Nullable Crash crash(Execution execution, Step step) {
    return null;
  }
}
