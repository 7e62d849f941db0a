package io.perdure.checker.run;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.History;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Violation;
import io.perdure.checker.subject.Session;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Follows one transaction: what each run of its function reads, and what its commit costs. */
final class TransactionWatch implements Session.Attempts {
  private static final int MOST_PSYNCS = 3;

  private final History history;
  private final Step step;
  private final Call call;
  private final @Nullable Trace trace;
  private int attempts;
  private int psyncs;
  private boolean wrote;

  TransactionWatch(History history, Step step, Call call, @Nullable Trace trace) {
    this.history = history;
    this.step = step;
    this.call = call;
    this.trace = trace;
  }

  @Override
  public void begins() {
    if (attempts++ > 0) {
      note("runs again");
      List<Integer> reads = history.reads(step.thread);
      checkOpacity(history.retry(step.thread), reads);
    }
    psyncs = 0;
  }

  @Override
  public void reads(int value) {
    note(value == 0 ? "misses a key" : "reads " + value);
    checkOpacity(history.read(step.thread, value), history.reads(step.thread));
  }

  @Override
  public void returns(boolean hasWritten) {
    wrote = hasWritten;
    history.mayCommit(step.thread);
  }

  /** Counts a drain, unless it is the runtime's, which claims chunks and keeps track of lines. */
  void drained() {
    if (!Sites.frame().orElseThrow().getClassName().startsWith("io.perdure.runtime.")) {
      psyncs++;
    }
  }

  /** Judges the cost of a transaction that had nobody to help and nothing to finish. */
  void checkCost() {
    if (psyncs > (wrote ? MOST_PSYNCS : 0)) {
      throw new Violation(
          Oracle.PSYNCS, "%s takes %d psyncs, though nothing disturbs it".formatted(call, psyncs));
    }
  }

  private void checkOpacity(boolean holds, List<Integer> reads) {
    if (!holds) {
      throw new Violation(
          Oracle.OPACITY,
          "%s reads %s, where 0 is absent, but at no moment of it were its keys like that"
              .formatted(call, reads));
    }
  }

  private void note(String what) {
    if (trace != null) {
      trace.attempted(step, what);
    }
  }
}
