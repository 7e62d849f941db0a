package io.perdure.lab.report;

import io.perdure.Durability;
import io.perdure.lab.bench.Workload;
import io.perdure.lab.experiment.Setup;
import io.perdure.lab.experiment.Subject;
import io.perdure.lab.recovery.Layout;
import io.perdure.lab.recovery.Scenario;
import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.maps.blocks.BlockMapType;
import io.perdure.runtime.Allocators;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the evaluation measures.
 *
 * @param threads ascending
 * @param keyRanges the two that stand for the paper's K, ascending
 * @param keys the sizes for recovery, ascending
 * @param seconds the measured time for each point of each run
 */
record Plan(
    List<Integer> threads,
    List<Integer> keyRanges,
    List<Integer> keys,
    int runs,
    double seconds,
    Durability durability) {
  static final Subject PD = Subject.of(Algorithm.PD, Search.PERSISTENCE_FREE);
  static final Subject PD_PL = Subject.of(Algorithm.PD, Search.PERSIST_LAST);
  static final Subject LD = Subject.of(Algorithm.LD, Search.PERSISTENCE_FREE);
  static final Subject PD_S = Subject.of(Algorithm.PD_S, Search.PERSISTENCE_FREE);
  static final Subject LD_S = Subject.of(Algorithm.LD_S, Search.PERSISTENCE_FREE);
  static final Subject PD_PA = Subject.of(Algorithm.PD, Search.PERSIST_ALL);
  static final Subject PD_APA = Subject.of(Algorithm.PD, Search.ASYNC_PERSIST_ALL);
  static final Subject LP = Subject.of(Algorithm.LP);
  static final Subject LF = Subject.of(Algorithm.LF);
  static final Subject LF_V2 = Subject.of(Algorithm.LF_V2);
  static final Subject SOFT = Subject.of(Algorithm.SOFT);
  static final Subject SOFT_SLE = Subject.of(Algorithm.SOFT_SLE);

  /** The lists that the paper plots. */
  static final List<Subject> DURABLE = List.of(PD, PD_PL, LD, LP, LF, LF_V2, SOFT, SOFT_SLE);

  static final List<Subject> SLE = List.of(PD_PL, LP, LF, LF_V2, SOFT_SLE);
  static final List<Subject> NOT_SLE = List.of(PD, LD, SOFT);
  static final List<Subject> NAIVE = List.of(PD_PA, PD_APA);
  static final List<Subject> WITH_BASELINE =
      Stream.concat(DURABLE.stream(), Stream.of(Subject.BASELINE)).toList();

  /** One of each way to recover. */
  static final List<Subject> RECOVERED =
      List.of(PD, LP, LF, SOFT, Subject.ofMap(BlockMapType.HASH));

  /** These are recovered with every built-in allocator, in the largest sparse pool. */
  static final List<Subject> WITH_ALL_ALLOCATORS = List.of(PD, LF, SOFT);

  static final List<String> ALLOCATORS = List.of(Allocators.DEFAULT, "bitmap", "active");

  /** One of the paper's four workloads. */
  record Mix(int searchPercent, int keyRange) {
    @Override
    public String toString() {
      return searchPercent + "% searches, key range " + keyRange;
    }
  }

  List<Mix> mixes() {
    return Stream.of(99, 50).flatMap(percent -> mixes(percent).stream()).toList();
  }

  /** The workloads in which half of the operations are updates. */
  List<Mix> updating() {
    return mixes(50);
  }

  /** The workload with the most contention. */
  Mix contended() {
    return updating().getFirst();
  }

  /** One run. Runs follow each other whole, so drift in the machine shows in the error bars. */
  List<Workload> throughput() {
    return mixes().stream()
        .flatMap(
            mix -> timed(mix).stream().map(list -> workload(list, mix, /* redundant= */ false)))
        .toList();
  }

  /** Counting slows a run, so it has runs of its own. */
  List<Workload> redundancy() {
    return Stream.concat(DURABLE.stream(), NAIVE.stream())
        .map(list -> workload(list, contended(), /* redundant= */ true))
        .toList();
  }

  /** One run. */
  List<Scenario> recovery() {
    List<Scenario> scenarios = new ArrayList<>();
    for (Layout layout : Layout.values()) {
      for (Subject subject : RECOVERED) {
        keys.forEach(size -> scenarios.add(scenario(subject, Allocators.DEFAULT, size, layout)));
      }
    }
    for (Subject subject : WITH_ALL_ALLOCATORS) {
      ALLOCATORS.forEach(allocator -> scenarios.add(worstCase(subject, allocator)));
    }
    return scenarios.stream().distinct().toList();
  }

  /** The runs of redundancy and of recovery. Counts vary less than throughput, and take long. */
  int countingRuns() {
    return Math.ceilDiv(runs, 2);
  }

  double warmup() {
    return Math.min(1.5 * seconds, 2);
  }

  /** The most threads that each have a processor, or failing that the fewest. */
  int mostThreads() {
    return threads.stream()
        .filter(count -> count <= Runtime.getRuntime().availableProcessors())
        .reduce(threads.getFirst(), Math::max);
  }

  Scenario scenario(Subject subject, String allocator, int size, Layout layout) {
    return new Scenario(new Setup(subject, allocator, durability), size, layout);
  }

  Scenario worstCase(Subject subject, String allocator) {
    return scenario(subject, allocator, keys.getLast(), Layout.SPARSE);
  }

  /** To save time, a list that is not plotted runs only the workloads on which it is judged. */
  private List<Subject> timed(Mix mix) {
    List<Subject> lists = new ArrayList<>(WITH_BASELINE);
    if (updating().contains(mix)) {
      lists.addAll(List.of(PD_S, LD_S));
    }
    if (mix.equals(contended())) {
      lists.add(PD_PA);
    }
    return lists;
  }

  private List<Mix> mixes(int searchPercent) {
    return keyRanges.stream().map(range -> new Mix(searchPercent, range)).toList();
  }

  private Workload workload(Subject subject, Mix mix, boolean redundant) {
    Setup setup = new Setup(subject, Allocators.DEFAULT, durability);
    return new Workload(
        setup, threads, mix.keyRange, mix.searchPercent, seconds, warmup(), redundant);
  }
}
