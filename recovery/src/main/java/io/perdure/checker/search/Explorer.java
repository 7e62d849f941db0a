package io.perdure.checker.search;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Scale;
import io.perdure.checker.model.Setup;
import io.perdure.checker.report.CaseCodec;
import io.perdure.checker.report.Report;
import io.perdure.checker.report.Shrinker;
import io.perdure.checker.run.Case;
import io.perdure.checker.run.CheckContext;
import io.perdure.checker.run.Failure;
import io.perdure.checker.run.Run;
import io.perdure.checker.run.Strategy;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.checker.subject.Subject;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Searches one subject, a schedule at a time. What it runs depends on its seed alone; time only
 * decides how far it gets. It stops at its first violation.
 */
public final class Explorer implements Campaign.Task {
  /**
   * One of the searches that take turns, and the steps that it has taken for each of its shares.
   */
  private static final class Turn {
    final Supplier<@Nullable Failure> search;
    final int shares;
    long stepsPerShare;

    Turn(Supplier<@Nullable Failure> search, int shares) {
      this.search = search;
      this.shares = shares;
    }
  }

  private final CheckContext context;
  private final boolean requiresSle;
  private final long schedules;
  private final SplittableRandom random;
  private final List<Turn> turns = new ArrayList<>();
  private final Queue<StallSearch> races = new ArrayDeque<>();
  private @Nullable ExhaustiveSearch exhaustive;
  private long exhausted;

  private @Nullable Failure failure;

  /** Makes a search in every mode. */
  public Explorer(Subject subject, long seed, boolean requiresSle, long schedules) {
    this(subject, Setup.MODES, seed, requiresSle, schedules);
  }

  /**
   * Makes a search in some of the {@link Setup#MODES}.
   *
   * @param requiresSle if not, that oracle runs until it has refuted SLE, which is no violation
   * @param schedules how many are enough
   */
  public Explorer(
      Subject subject, List<Durability> modes, long seed, boolean requiresSle, long schedules) {
    this.schedules = schedules;
    this.context = new CheckContext(subject, true, access -> false);
    this.requiresSle = requiresSle;
    this.random = new SplittableRandom(seed + subject.id().hashCode());
    if (modes.contains(Setup.PLAIN.mode()) && subject instanceof PoolSubject ours) {
      Race.of(ours).forEach(race -> races.add(new StallSearch(context, race)));
    }
    if (!races.isEmpty()) {
      turns.add(new Turn(this::race, 2));
    }
    List<Durability> unlogged = Setup.UNLOGGED.stream().filter(modes::contains).toList();
    if (!unlogged.isEmpty()) {
      // What needs many keys shows in most large cases, but a race needs many tries.
      turns.add(new Turn(new RandomSearch(context, random, Scale.SMALL, unlogged)::advance, 5));
      turns.add(new Turn(new RandomSearch(context, random, Scale.LARGE, unlogged)::advance, 2));
    }
    if (!unlogged.isEmpty() && subject.usesBlocks(Setup.PLAIN)) {
      // Filling and recovering a tree take so long that the smallest cases give far more tries.
      turns.add(new Turn(new RandomSearch(context, random, Scale.MINIMAL, unlogged)::advance, 4));
    }
    if (modes.contains(Setup.PLAIN.mode())) {
      turns.add(new Turn(this::exhaust, 1));
    }
    List<Durability> logged = Setup.LOGGED.stream().filter(modes::contains).toList();
    if (!logged.isEmpty() && subject.isInPool()) {
      turns.add(
          new Turn(withLog(new SplittableRandom(~seed + subject.id().hashCode()), logged), 1));
    }
  }

  /** Runs the case that an id stands for, and returns its report; null if it has no violation. */
  public static @Nullable Report replay(Subject subject, String id, boolean requiresSle) {
    Case run = CaseCodec.decode(id.substring(id.lastIndexOf(':') + 1));
    if (!id.startsWith(subject.id() + ":") || !run.canRunOn(subject)) {
      throw new IllegalArgumentException("the replay id does not belong to " + subject.id());
    }
    return Report.of(new CheckContext(subject, requiresSle, access -> false), run);
  }

  @Override
  public void advance() {
    long before = context.steps;
    Turn turn = Collections.min(turns, Comparator.comparingLong(each -> each.stepsPerShare));
    Failure found = turn.search.get();
    turn.stepsPerShare += 1 + (context.steps - before) / turn.shares;
    if (found != null && found.violation().oracle == Oracle.SLE && !requiresSle) {
      context.sle = false;
    } else {
      failure = found;
    }
  }

  @Override
  public boolean isDone() {
    return failure != null || context.schedules >= schedules;
  }

  /**
   * Each list gets the same time however many searches it has, and a map of blocks three times as
   * much.
   */
  @Override
  public int share() {
    if (context.subject instanceof PoolSubject ours) {
      return (ours.type().usesBlocks() ? 12 : 4) / PoolSubject.searches(ours.type()).size();
    }
    return Campaign.Task.super.share();
  }

  @Override
  public boolean endsCampaign() {
    return failure != null;
  }

  public long schedules() {
    return context.schedules;
  }

  public long images() {
    return context.images.recovered();
  }

  /** How many small programs have run under every schedule within the bound. */
  public long exhausted() {
    return exhausted;
  }

  /** Whether some execution has shown that the subject is not SLE-linearizable. */
  public boolean refutedSle() {
    return !context.sle || (failure != null && failure.violation().oracle == Oracle.SLE);
  }

  /** Shrinks the violation and writes it up; null if there was none. */
  public @Nullable Report report() {
    if (failure == null) {
      return null;
    }
    CheckContext fresh = new CheckContext(context.subject, requiresSle, context.drops);
    Report report = Report.of(fresh, Shrinker.shrink(fresh, failure));
    if (report == null) {
      throw new PerdureException(
          "a violation did not repeat, so the code is not deterministic: "
              + failure.violation().describe());
    }
    return report;
  }

  /** The log is the same for any number of keys, so it mostly gets the smallest cases. */
  private Supplier<@Nullable Failure> withLog(SplittableRandom own, List<Durability> modes) {
    RandomSearch minimal = new RandomSearch(context, own, Scale.MINIMAL, modes);
    RandomSearch small = new RandomSearch(context, own, Scale.SMALL, modes);
    RandomSearch large = new RandomSearch(context, own, Scale.LARGE, modes);
    return () -> (own.nextInt(4) != 0 ? minimal : own.nextInt(8) != 0 ? small : large).advance();
  }

  /** It has the first of the turns, and gives that up once every race has been run. */
  private @Nullable Failure race() {
    Failure found = races.element().advance();
    races.removeIf(StallSearch::isExhausted);
    if (races.isEmpty()) {
      turns.removeFirst();
    }
    return found;
  }

  private @Nullable Failure exhaust() {
    if (exhaustive == null) {
      Setup setup =
          context.subject instanceof PoolSubject ours ? ours.drawPlain(random) : Setup.PLAIN;
      Programs programs = new Programs(context.subject, setup, random);
      Run prelude = Run.begin(context, setup).then(programs.smallPrelude(), Strategy.UNEVENTFUL);
      // Each call more multiplies the schedules, so the longer programs come later and seldom.
      int calls = exhausted % 64 == 63 ? 4 : exhausted % 8 == 7 ? 3 : 2;
      exhaustive = new ExhaustiveSearch(prelude, programs.small(calls));
    }
    Failure found = exhaustive.advance();
    if (exhaustive.isExhausted()) {
      exhaustive = null;
      exhausted++;
    }
    return found;
  }
}
