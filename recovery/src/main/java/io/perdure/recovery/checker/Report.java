package io.perdure.recovery.checker;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A violation, written up.
 *
 * @param oracle what was demanded
 * @param id repeats it
 * @param trace what happened, in lines
 */
public record Report(String oracle, String id, String trace) {
  /** Runs a case; null if it has no violation. */
  static @Nullable Report of(Checks checks, Case run) {
    Failure earlier = checks.earlierPool(run.setup()).failure();
    if (earlier != null) {
      return of(checks, earlier.run());
    }
    Trace trace = new Trace();
    int most = run.setup().equals(Setup.PLAIN) ? Strategy.MANY_IMAGES : Recorded.SOME_IMAGES;
    int images = Recorded.replay(checks, run, null, 0) != null ? 0 : most;
    Failure failure = Recorded.replay(checks, run, trace, images);
    if (failure == null) {
      return null;
    }
    List<String> remarks = run.setup().remarks();
    return new Report(
        failure.violation().oracle.toString(),
        checks.subject.id() + ":" + CaseCodec.encode(failure.run()),
        "%s%s violates %s%n%s"
            .formatted(
                checks.subject.id(),
                remarks.isEmpty() ? "" : ", " + String.join(", ", remarks) + ",",
                failure.violation().describe(),
                trace));
  }
}
