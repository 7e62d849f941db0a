package io.perdure.check;

import io.perdure.checker.report.Report;
import io.perdure.checker.search.Campaign;
import io.perdure.checker.search.Explorer;
import io.perdure.checker.subject.ForeignSubject;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.checker.subject.Subject;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.format.Header;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Memory;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Checks a structure under many schedules, with a crash at every step. It is immutable.
 *
 * {@snippet :
 * CheckResult result = CrashChecker.ofSet(MySet::new).run(Duration.ofSeconds(10));
 * result.violation().ifPresent(System.out::println);
 * }
 */
public final class CrashChecker {
  private static final Duration LONGEST = Duration.ofDays(365);

  private final Subject subject;
  private final long seed;
  private final boolean requiresSle;

  private CrashChecker(Subject subject, long seed, boolean requiresSle) {
    this.subject = subject;
    this.seed = seed;
    this.requiresSle = requiresSle;
  }

  /** Checks a set of your own for durable linearizability and progress. */
  public static CrashChecker ofSet(CheckedSet.Recovery recovery) {
    return of(new ForeignSubject(Objects.requireNonNull(recovery, "recovery")));
  }

  /**
   * Checks one of Perdure's lists for all that it claims.
   *
   * @throws IllegalArgumentException if the algorithm does not have this search
   */
  public static CrashChecker ofList(Algorithm algorithm, Search search) {
    return of(StructureTypes.of(algorithm), Objects.requireNonNull(search, "search"));
  }

  /** Checks Perdure's hash map. */
  public static CrashChecker ofHashMap() {
    return of(BlockMapType.HASH, Search.PERSIST_LAST);
  }

  /** Checks Perdure's ordered map. */
  public static CrashChecker ofOrderedMap() {
    return of(BlockMapType.ORDERED, Search.PERSIST_LAST);
  }

  /** Checks Perdure's byte map, the one structure that allocates extents of several lines. */
  public static CrashChecker ofByteMap() {
    return of(BlockMapType.BYTES, Search.PERSIST_LAST);
  }

  /**
   * Returns a checker that puts the structure on this allocator. It gets chunks of 256 or 1,024
   * bytes, and must keep all that its slots share in {@link Memory}.
   *
   * @throws IllegalStateException for a set of your own, which does its own allocation
   */
  public CrashChecker allocator(AllocatorProvider allocator) {
    if (!(subject instanceof PoolSubject ours)) {
      throw new IllegalStateException("a set of your own gets bare memory, and no allocator");
    }
    if (!Objects.requireNonNull(allocator, "allocator").name().matches(Header.ALLOCATOR_NAME)) {
      throw new IllegalArgumentException(
          "an allocator's name is 1 to 32 of a-z, 0-9 and '-', not '" + allocator.name() + "'");
    }
    // The maps of longs take nothing from an allocator, so those of release 1.0 stand in for them.
    StructureType<?> type =
        ours.type().family() == Family.BYTES ? ours.type() : StructureTypes.oldest(ours.type());
    return new CrashChecker(new PoolSubject(type, ours.search(), allocator), seed, requiresSle);
  }

  /** Returns a checker with another seed than 1. One seed always explores in one order. */
  public CrashChecker seed(long seed) {
    return new CrashChecker(subject, seed, requiresSle);
  }

  /** Returns a checker that also demands SLE linearizability, whatever the structure claims. */
  public CrashChecker requireSle() {
    return new CrashChecker(subject, seed, true);
  }

  /** Explores on one core until the time is up, or a violation is found. */
  public CheckResult run(Duration time) {
    if (!time.isPositive()) {
      throw new IllegalArgumentException("the time must be positive, not " + time);
    }
    return run(Long.MAX_VALUE, time.compareTo(LONGEST) < 0 ? time : LONGEST);
  }

  /** Explores at least this many schedules, the same on any machine, or until a violation. */
  public CheckResult run(long schedules) {
    if (schedules < 1) {
      throw new IllegalArgumentException(
          "the number of schedules must be positive, not " + schedules);
    }
    return run(schedules, LONGEST);
  }

  /**
   * Runs again what a {@link CheckResult#replayId} stands for.
   *
   * @return the trace of the violation, or nothing if it no longer happens
   */
  public Optional<String> replay(String id) {
    return Optional.ofNullable(Explorer.replay(subject, id, requiresSle)).map(Report::trace);
  }

  private CheckResult run(long schedules, Duration time) {
    Explorer explorer = new Explorer(subject, seed, requiresSle, schedules);
    Campaign.run(List.of(explorer), time, () -> {});
    return new CheckResult(explorer.schedules(), explorer.images(), explorer.report());
  }

  private static CrashChecker of(StructureType<?> type, Search search) {
    return of(new PoolSubject(type, search, Allocators.find(Allocators.DEFAULT)));
  }

  private static CrashChecker of(Subject subject) {
    return new CrashChecker(subject, 1, subject.claimsSle());
  }
}
