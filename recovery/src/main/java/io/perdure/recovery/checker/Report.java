package io.perdure.recovery.checker;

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
    Trace trace = new Trace();
    Failure failure = Recorded.replay(checks, run, trace);
    if (failure == null) {
      return null;
    }
    Setup setup = run.setup();
    return new Report(
        failure.violation().oracle.toString(),
        checks.subject.id() + ":" + CaseCodec.encode(failure.run()),
        "%s%s%s violates %s%n%s"
            .formatted(
                checks.subject.id(),
                setup.grows() ? ", growing," : "",
                setup.flushes() ? "" : " in process mode",
                failure.violation().describe(),
                trace));
  }
}
