package io.perdure.tests.damage;

import io.perdure.tests.damage.Trial.Outcome;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/**
 * Runs {@link Trial}s on mutants, and exits with 1 if any fails. The arguments are a seed, the
 * first case, the number of cases, the most seconds, and a file that always names the running case,
 * in case the JVM dies. A seed and a case number give the same mutant every time.
 */
public final class Fuzzer {
  /** Processor time, so that a busy machine does not look like a hang. */
  private static final Duration MOST_WORK = Duration.ofSeconds(10);

  private static final Duration MOST_WAITING = Duration.ofMinutes(3);
  private static final int CASES_PER_SPECIMENS = 2000;

  private static volatile String running = "";

  /** A specimen's label, what follows its outcomes in the report, and the maker of its mutants. */
  private record Source(String label, String suffix, Function<SplittableRandom, Mutant> mutants) {}

  private Fuzzer() {}

  public static void main(String[] arguments) throws IOException {
    long seed = Long.parseLong(arguments[0]);
    long first = Long.parseLong(arguments[1]);
    long end = first + Long.parseLong(arguments[2]);
    Instant deadline = Instant.now().plusSeconds(Long.parseLong(arguments[3]));
    Path current = Path.of(arguments[4]);
    Thread main = Thread.currentThread();
    Thread.ofPlatform().daemon().start(() -> watch(main));

    Map<String, Long> outcomes = new TreeMap<>();
    Set<String> faults = new HashSet<>();
    long failures = 0;
    long number = first;
    while (number < end && Instant.now().isBefore(deadline)) {
      long round = number / CASES_PER_SPECIMENS;
      long stop = Math.min(end, (round + 1) * CASES_PER_SPECIMENS);
      try (TempPools pools = new TempPools()) {
        List<Source> sources = sources(pools, combine(seed, ~round));
        Path pool = pools.newPath();
        Path copy = pools.newPath();
        for (; number < stop && Instant.now().isBefore(deadline); number++) {
          SplittableRandom random = new SplittableRandom(combine(seed, number));
          Source source = sources.get((int) (number % sources.size()));
          Mutant mutant = source.mutants().apply(random);
          running =
              "seed %d, case %d: %s, %s".formatted(seed, number, source.label(), mutant.changes);
          Files.writeString(current, running + "\n");
          try {
            Outcome outcome = new Trial(pool, copy, random).run(mutant);
            mutant.judge(outcome, pool);
            outcomes.merge(outcome + source.suffix(), 1L, Long::sum);
          } catch (RuntimeException | Error e) {
            failures++;
            report(e, faults);
          }
        }
      }
    }
    Files.deleteIfExists(current);
    System.out.printf("seed %d: %d cases, %d failed%n", seed, number - first, failures);
    outcomes.forEach((outcome, count) -> System.out.println(outcome + " " + count));
    System.exit(failures == 0 ? 0 : 1);
  }

  private static List<Source> sources(TempPools pools, long seed) {
    List<Source> sources = new ArrayList<>();
    for (Specimen specimen :
        Specimen.all(seed, (allocator, random) -> Specimen.build(pools, allocator, random))) {
      Mutator mutator = new Mutator(specimen);
      sources.add(new Source(specimen.label(), "", random -> mutator.new PoolMutant(random)));
    }
    for (Specimen specimen :
        Specimen.all(seed, (allocator, random) -> Specimen.buildTrees(pools, allocator, random))) {
      Mutator mutator = new Mutator(specimen);
      List<TreeBytes> trees =
          Specimen.TREES.stream()
              .map(tree -> new TreeBytes(specimen.bytes(), tree.name()))
              .toList();
      Trial.require(trees.stream().noneMatch(tree -> tree.branches.isEmpty()), "a tree is flat");
      sources.add(
          new Source(
              specimen.label() + " of trees",
              "_WITH_TREES",
              random ->
                  random.nextInt(5) == 0
                      ? mutator.new PoolMutant(random)
                      : new TreeMutant(trees, random)));
    }
    for (Specimen specimen : Specimen.logged(pools, seed)) {
      LogBytes log = new LogBytes(specimen.bytes());
      sources.add(new Source(specimen.label(), "_WITH_LOG", random -> new LogMutant(log, random)));
    }
    return sources;
  }

  private static long combine(long seed, long number) {
    return new SplittableRandom(seed).nextLong() ^ new SplittableRandom(number).nextLong();
  }

  /** Only the first failure at each place gets its stack trace. */
  private static void report(Throwable failure, Set<String> faults) {
    System.err.println("FAILED " + running + ": " + failure);
    Throwable cause = failure.getCause() != null ? failure.getCause() : failure;
    if (faults.add(List.of(cause.getStackTrace()).toString())) {
      failure.printStackTrace(System.err);
    }
  }

  private static void watch(Thread main) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    while (true) {
      String watched = running;
      long work = threads.getThreadCpuTime(main.threadId()) + MOST_WORK.toNanos();
      Instant waiting = Instant.now().plus(MOST_WAITING);
      while (watched.equals(running)) {
        if (threads.getThreadCpuTime(main.threadId()) > work || Instant.now().isAfter(waiting)) {
          System.err.println("HUNG " + watched);
          List.of(main.getStackTrace()).forEach(frame -> System.err.println("\tat " + frame));
          Runtime.getRuntime().halt(1);
        }
        LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
      }
    }
  }
}
