package io.perdure.recovery.checker;

import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Draws cases and runs them: a setup, often a prelude that fills the pool, and up to four eras. */
final class RandomSearch {
  /** A prelude can take longer than the rest of a case, so this many cases share it. */
  private static final int CASES_PER_PRELUDE = 3;

  private final Checks checks;
  private final SplittableRandom random;
  private final Scale scale;
  private final StepCensus census = new StepCensus();
  private @Nullable Run prelude;
  private int usesLeft;

  RandomSearch(Checks checks, SplittableRandom random, Scale scale) {
    this.checks = checks;
    this.random = random;
    this.scale = scale;
  }

  /** Runs the next case. */
  @Nullable Failure advance() {
    Run run = start();
    Programs programs = new Programs(checks.subject, run.past().setup(), random);
    for (int eras = random.nextInt(2, 5); eras > 0 && run.failure() == null; eras--) {
      List<List<Call>> program = programs.large(run.world().possible().getFirst(), scale);
      run = run.then(program, new RandomStrategy(random, program, census));
    }
    return run.failure();
  }

  long schedules() {
    return checks.schedules;
  }

  private Run start() {
    if (prelude != null && usesLeft > 0) {
      usesLeft--;
      return prelude;
    }
    Setup setup =
        checks.subject instanceof PoolSubject ours
            ? Setup.draw(random, ours.type(), scale)
            : Setup.PLAIN;
    Run run = Run.begin(checks, setup);
    if (scale == Scale.MINIMAL || (scale == Scale.SMALL && random.nextBoolean())) {
      return run;
    }
    usesLeft = CASES_PER_PRELUDE - 1;
    prelude =
        run.then(new Programs(checks.subject, setup, random).largePrelude(), Strategy.UNEVENTFUL);
    return prelude;
  }
}
