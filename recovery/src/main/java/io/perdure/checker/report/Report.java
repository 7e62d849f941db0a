package io.perdure.checker.report;

import io.perdure.checker.model.Setup;
import io.perdure.checker.run.Case;
import io.perdure.checker.run.CheckContext;
import io.perdure.checker.run.Failure;
import io.perdure.checker.run.ReplayStrategy;
import io.perdure.checker.run.Trace;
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
  public static @Nullable Report of(CheckContext context, Case run) {
    Failure earlier = context.earlierPool(run.setup()).failure();
    if (earlier != null) {
      return of(context, earlier.run());
    }
    Trace trace = new Trace();
    int most = run.setup().equals(Setup.PLAIN) ? context.manyImages() : ReplayStrategy.SOME_IMAGES;
    int images = ReplayStrategy.replay(context, run, null, 0) != null ? 0 : most;
    Failure failure = ReplayStrategy.replay(context, run, trace, images);
    if (failure == null) {
      return null;
    }
    List<String> remarks = run.setup().remarks();
    return new Report(
        failure.violation().oracle.toString(),
        context.subject.id() + ":" + CaseCodec.encode(failure.run()),
        "%s%s violates %s%n%s"
            .formatted(
                context.subject.id(),
                remarks.isEmpty() ? "" : ", " + String.join(", ", remarks) + ",",
                failure.violation().describe(),
                trace));
  }
}
