package io.perdure.recovery.checker;

import io.perdure.PerdureException;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Searches one subject, a schedule at a time. What it runs depends on its seed alone; time only
 * decides how far it gets. It stops at its first violation.
 */
public final class Explorer implements Campaign.Task {
  /** An exhaustive schedule is cheap, since most of its images are known already. */
  private static final int EXHAUSTIVE_PER_RANDOM = 12;

  private final Checks checks;
  private final boolean requiresSle;
  private final long schedules;
  private final SplittableRandom random;
  private @Nullable ExhaustiveSearch exhaustive;
  private long exhausted;
  private long turns;
  private @Nullable Failure failure;

  /**
   * Makes a search.
   *
   * @param requiresSle if not, that oracle runs until it has refuted SLE, which is no violation
   * @param schedules how many are enough
   */
  public Explorer(Subject subject, long seed, boolean requiresSle, long schedules) {
    this.schedules = schedules;
    this.checks = new Checks(subject, true, access -> false);
    this.requiresSle = requiresSle;
    this.random = new SplittableRandom(seed + subject.id().hashCode());
  }

  /** Runs the case that an id stands for, and returns its report; null if it has no violation. */
  public static @Nullable Report replay(Subject subject, String id, boolean requiresSle) {
    Case run = CaseCodec.decode(id.substring(id.lastIndexOf(':') + 1));
    if (!id.startsWith(subject.id() + ":") || !subject.canRun(run)) {
      throw new IllegalArgumentException("the replay id does not belong to " + subject.id());
    }
    return Report.of(new Checks(subject, requiresSle, access -> false), run);
  }

  @Override
  public void advance() {
    Failure found =
        turns++ % (EXHAUSTIVE_PER_RANDOM + 1) == 0 ? RandomSearch.run(checks, random) : exhaust();
    if (found != null && found.violation().oracle == Oracle.SLE && !requiresSle) {
      checks.sle = false;
    } else {
      failure = found;
    }
  }

  @Override
  public boolean isDone() {
    return failure != null || checks.schedules >= schedules;
  }

  public long schedules() {
    return checks.schedules;
  }

  public long images() {
    return checks.images.recovered();
  }

  /** How many small programs have run under every schedule within the bound. */
  public long exhausted() {
    return exhausted;
  }

  /** Whether some execution has shown that the subject is not SLE-linearizable. */
  public boolean refutedSle() {
    return !checks.sle || (failure != null && failure.violation().oracle == Oracle.SLE);
  }

  /** Shrinks the violation and writes it up; null if there was none. */
  public @Nullable Report report() {
    if (failure == null) {
      return null;
    }
    Checks fresh = new Checks(checks.subject, requiresSle, checks.drops);
    Report report = Report.of(fresh, Shrinker.shrink(fresh, failure));
    if (report == null) {
      throw new PerdureException(
          "a violation did not repeat, so the code is not deterministic: "
              + failure.violation().describe());
    }
    return report;
  }

  private @Nullable Failure exhaust() {
    if (exhaustive == null) {
      Programs programs = new Programs(checks.subject, random);
      List<List<Call>> prelude = programs.prelude();
      Execution execution =
          new Execution(checks, checks.firstWorld(Setup.PLAIN), prelude, Strategy.UNEVENTFUL, null);
      Case past = new Case(Setup.PLAIN, List.of(execution.run()));
      Violation violation = execution.violation();
      if (violation != null) {
        return new Failure(past, violation);
      }
      // Each call more multiplies the schedules, so the longer programs come later and seldom.
      int calls = exhausted % 64 == 63 ? 4 : exhausted % 8 == 7 ? 3 : 2;
      exhaustive = new ExhaustiveSearch(checks, past, execution.next(), programs.small(calls));
    }
    Failure found = exhaustive.advance();
    if (exhaustive.isExhausted()) {
      exhaustive = null;
      exhausted++;
    }
    return found;
  }
}
