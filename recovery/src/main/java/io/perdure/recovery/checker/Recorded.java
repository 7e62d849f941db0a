package io.perdure.recovery.checker;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Repeats an era, and checks this many crash images at each moment. */
record Recorded(Era era, int images) implements Strategy {
  /** The thread that some switches pick for a step. One that cannot run is passed over. */
  static int follow(Map<Integer, Integer> switches, Step step, int ready) {
    Integer thread = switches.get(step.position());
    return thread != null && (ready & 1 << thread) != 0
        ? thread
        : Strategy.usual(step.thread, ready);
  }

  /** Runs a case, and returns it up to its first violation; null if it has none. */
  static @Nullable Failure replay(Checks checks, Case run, @Nullable Trace trace) {
    return replay(checks, run, trace, 0);
  }

  /** As above, but it checks no crash image in so many eras at the start, which is faster. */
  static @Nullable Failure replay(Checks checks, Case run, @Nullable Trace trace, int unchecked) {
    World world = checks.firstWorld(run.setup());
    Case past = new Case(run.setup(), List.of());
    for (Era era : run.eras()) {
      Recorded strategy = new Recorded(era, past.eras().size() < unchecked ? 0 : MANY_IMAGES);
      Execution execution = new Execution(checks, world, era.program(), strategy, trace);
      past = past.then(execution.run());
      Violation violation = execution.violation();
      if (trace != null) {
        trace.crashed(past.eras().getLast().crash(), execution.cache(), violation != null);
      }
      if (violation != null) {
        return new Failure(past, violation);
      }
      world = execution.next();
    }
    return null;
  }

  @Override
  public int choose(Execution execution, Step step, int ready) {
    return follow(era.switches(), step, ready);
  }

  @Override
  public @Nullable Crash crash(Execution execution, Step step) {
    int position = step.position();
    return position == era.crash().position() || position == Position.LAST ? era.crash() : null;
  }
}
