package io.perdure.checker.search;

import io.perdure.Durability;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Scale;
import io.perdure.checker.model.Setup;
import io.perdure.checker.run.CheckContext;
import io.perdure.checker.run.Failure;
import io.perdure.checker.run.Run;
import io.perdure.checker.run.Strategy;
import io.perdure.checker.subject.PoolSubject;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Draws cases and runs them: a setup, often a prelude that fills the pool, and up to four eras. */
final class RandomSearch {
  /** A prelude can take longer than the rest of a case, so this many cases share it. */
  private static final int CASES_PER_PRELUDE = 3;

  private final CheckContext context;
  private final SplittableRandom random;
  private final Scale scale;
  private final List<Durability> modes;
  private final StepCensus census = new StepCensus();
  private @Nullable Run prelude;
  private int usesLeft;

  /** The modes are as {@link Setup#draw} takes them. */
  RandomSearch(CheckContext context, SplittableRandom random, Scale scale, List<Durability> modes) {
    this.modes = modes;
    this.context = context;
    this.random = random;
    this.scale = scale;
  }

  /** Runs the next case. */
  @Nullable Failure advance() {
    Run run = start();
    Programs programs = new Programs(context.subject, run.past().setup(), random);
    for (int eras = random.nextInt(2, 5); eras > 0 && run.failure() == null; eras--) {
      List<List<Call>> program = programs.large(run.world().possible().getFirst(), scale);
      Strategy strategy =
          run.past().setup().isLogged()
              ? new LogStrategy(random, program, census)
              : new RandomStrategy(
                  random, program, census, context.subject.usesBlocks(run.past().setup()));
      run = run.then(program, strategy);
    }
    return run.failure();
  }

  long schedules() {
    return context.schedules;
  }

  private Run start() {
    if (prelude != null && usesLeft > 0) {
      usesLeft--;
      return prelude;
    }
    Setup setup =
        context.subject instanceof PoolSubject ours ? ours.draw(random, scale, modes) : Setup.PLAIN;
    Run run = Run.begin(context, setup);
    if (scale == Scale.MINIMAL || (scale == Scale.SMALL && random.nextBoolean())) {
      return run;
    }
    usesLeft = CASES_PER_PRELUDE - 1;
    prelude =
        run.then(new Programs(context.subject, setup, random).largePrelude(), Strategy.UNEVENTFUL);
    return prelude;
  }
}
