package io.perdure.recovery.checker;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Makes an era's choices at random. Faults differ in what shows them, so each era draws a style:
 * switching at any step, switching mostly between a write and its psync, or the priorities of PCT
 * (Burckhardt et al. 2010), which leave a thread paused for long.
 */
final class RandomSearch implements Strategy {
  private static final int IMAGES = 5;
  private static final int STEPS_PER_CALL = 60;

  private final SplittableRandom random;

  // Each is the number of chances in which the thing happens once.
  private final int switchAnywhere;
  private final int switchAtDurable;
  private final int check;
  private final int crashInProgram;
  private final int crashInOpening;

  /** If not null, the ready thread with the highest runs, and a switch makes its own the lowest. */
  private final int @Nullable [] priorities;

  private int lowest;

  RandomSearch(SplittableRandom random, List<List<Call>> program) {
    int steps = 1 + STEPS_PER_CALL * program.stream().mapToInt(List::size).sum();
    int style = random.nextInt(4);
    this.random = random;
    this.switchAnywhere =
        style == 0 ? pick(3, 10, 40) : style == 1 ? 300 : steps / pick(1, 3, 6) + 1;
    this.switchAtDurable = style == 1 ? pick(2, 4, 8) : style == 2 ? pick(6, 20) : switchAnywhere;
    this.priorities = style < 2 ? null : random.ints(Position.MAIN + 1, 1, 1000).toArray();
    this.check = pick(4, 16, 64, 256);
    this.crashInProgram = steps / pick(2, 6, 12) + 1;
    this.crashInOpening = random.nextInt(5) == 0 ? pick(4, 16, 100) : Integer.MAX_VALUE;
  }

  /** Runs a new case of up to four eras. */
  static @Nullable Failure run(Checks checks, SplittableRandom random) {
    Programs programs = new Programs(checks.subject, random);
    Case past = new Case(programs.setup(), List.of());
    World world = checks.firstWorld(past.setup());
    for (int eras = random.nextInt(2, 5); eras > 0; eras--) {
      List<List<Call>> program = programs.large(past.setup());
      Execution execution =
          new Execution(checks, world, program, new RandomSearch(random, program), null);
      past = past.then(execution.run());
      Violation violation = execution.violation();
      if (violation != null) {
        return new Failure(past, violation);
      }
      world = execution.next();
    }
    return null;
  }

  @Override
  public int choose(Execution execution, Step step, int ready) {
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
    return once(check) ? IMAGES : 0;
  }

  @Override
  public @Nullable Crash crash(Execution execution, Step step) {
    int chances = step.thread == Position.MAIN ? crashInOpening : crashInProgram;
    if (step.access != Access.END && !(step.isDurable() && once(chances))) {
      return null;
    }
    if (once(4)) {
      return new Crash(step.position(), false, Map.of());
    }
    return Images.randomPowerLoss(execution.cache(), random);
  }

  private boolean once(int chances) {
    return random.nextInt(chances) == 0;
  }

  private int pick(int... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
