package io.perdure.lab.report;

import io.perdure.lab.bench.Sample;
import io.perdure.lab.experiment.Subject;
import io.perdure.lab.recovery.Cost;
import io.perdure.lab.recovery.Scenario;
import io.perdure.lab.report.Lesson.Grid;
import io.perdure.lab.report.Plan.Mix;
import io.perdure.runtime.Allocators;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Puts the paper's four lessons to a run. The paper gives no thresholds, so these are ours. */
record Lessons(Results results) {
  /** The share of duplicate psyncs from which they are no longer few. */
  static final int FEW_PERCENT = 10;

  List<Lesson> all() {
    return List.of(cost(), redundancy(), recovery(), sle());
  }

  private Lesson cost() {
    List<Pair> morePsyncs = List.of(new Pair(Plan.LD, Plan.PD), new Pair(Plan.LP, Plan.PD_PL));
    List<Pair> freeSearches =
        List.of(new Pair(Plan.PD, Plan.PD_PL), new Pair(Plan.SOFT, Plan.SOFT_SLE));
    List<Pair> baseline = List.of(new Pair(Plan.PD, Subject.BASELINE));
    List<Pair> pairs = Stream.of(morePsyncs, freeSearches, baseline).flatMap(List::stream).toList();
    List<Mix> updating = results.plan().updating();
    return new Lesson(
        "What persistence costs",
        "The paper finds that updates get slower as they persist more, and that searches gain"
            + " little from never persisting.",
        List.of(
            Claim.ofThroughput(
                "Updates that persist more are slower.",
                "Geometric mean of %s at 50%% searches; agrees below 1."
                    .formatted(both(morePsyncs)),
                results.meanRatio(morePsyncs, updating),
                ratio -> ratio < 1),
            Claim.ofThroughput(
                "Persistence-free searches gain little.",
                "Geometric mean of %s over all workloads; agrees below 1.10."
                    .formatted(both(freeSearches)),
                results.meanRatio(freeSearches, results.plan().mixes()),
                ratio -> ratio < 1.1)),
        results.ratios(pairs, results.plan().mixes()));
  }

  private Lesson redundancy() {
    ToDoubleFunction<Sample> share =
        sample ->
            sample.psyncsPerUpdate() == 0
                ? 0
                : 100 * sample.redundantPsyncsPerUpdate() / sample.psyncsPerUpdate();
    List<List<String>> rows = new ArrayList<>();
    List<Runs> searches = new ArrayList<>();
    List<Runs> duplicates = new ArrayList<>();
    int threads = results.plan().mostThreads();
    for (Subject list : Plan.DURABLE) {
      searches.add(results.of(list, results.plan().contended(), threads, Sample::psyncsPerSearch));
      duplicates.add(results.counted(list, Sample::duplicatePercent));
      rows.add(
          List.of(
              list.label(),
              searches.getLast().format(4),
              results
                  .of(list, results.plan().contended(), threads, Sample::psyncsPerUpdate)
                  .format(3),
              results.counted(list, Sample::redundantPsyncsPerUpdate).format(4),
              results.counted(list, share).format(2),
              duplicates.getLast().format(2)));
    }
    return new Lesson(
        "Redundant psyncs",
        "Some psyncs must be redundant in theory. The paper finds that marking what is already"
            + " durable leaves very few of them in practice.",
        List.of(
            Claim.inEveryRun(
                "Searches rarely make a psync.",
                "The most psyncs per search of any list; agrees below 0.05.",
                Runs.fold(searches, Math::max),
                4,
                psyncs -> psyncs < 0.05),
            Claim.inEveryRun(
                "Very few psyncs are redundant.",
                "The greatest share of duplicate psyncs in any list, in percent; agrees below %d."
                    .formatted(FEW_PERCENT),
                Runs.fold(duplicates, Math::max),
                2,
                percent -> percent < FEW_PERCENT)),
        new Grid(
            results.plan().contended()
                + results.atThreads()
                + ". The last three columns are from runs of their own, whose counting serializes"
                + " writes. The redundant ones are among the psyncs of updates, by the paper's"
                + " definition, which includes a fence that its thread needs if another thread's"
                + " fence came between it and its flush. The duplicates are among all psyncs, and"
                + " flushed only lines that were flushed before and had not changed.",
            List.of(
                "list",
                "psyncs per search",
                "psyncs per update",
                "redundant per update",
                "redundant, %",
                "duplicate, %"),
            rows));
  }

  private Lesson recovery() {
    List<List<String>> rows = new ArrayList<>();
    for (String allocator : Plan.ALLOCATORS) {
      for (Subject list : Plan.WITH_ALL_ALLOCATORS) {
        Scenario scenario = results.plan().worstCase(list, allocator);
        rows.add(
            List.of(
                list.algorithm() + " on " + allocator,
                results.of(scenario, Cost::liveKeys).format(0),
                results.of(scenario, Cost::linesRead).format(0),
                results.of(scenario, Cost::millis).format(2),
                results.of(scenario, Cost::leakedBytes).format(0)));
      }
    }
    return new Lesson(
        "Recovery",
        "The paper argues, without measuring, that a list which persists its links recovers"
            + " cheaply, and that one which does not may have to read all of memory. The table also"
            + " shows how much of that an allocator with durable records takes away.",
        List.of(
            Claim.inEveryRun(
                "Without links, recovery reads far more.",
                "Lines read by the better of LF and SOFT ÷ by PD, on the trace allocator; agrees"
                    + " from 20.",
                scanOverWalk(Cost::linesRead),
                0,
                ratio -> ratio >= 20),
            Claim.inEveryRun(
                "Without links, recovery takes longer.",
                "The same ratio of times; agrees from 2.",
                scanOverWalk(Cost::millis),
                1,
                ratio -> ratio >= 2)),
        new Grid(
            String.format(
                Locale.ROOT,
                "The sparse layout: %,d keys, thinned to one in each chunk",
                results.plan().keys().getLast()),
            List.of(
                "list and allocator", "live keys", "lines read", "milliseconds", "leaked bytes"),
            rows));
  }

  private Lesson sle() {
    List<List<String>> rows = new ArrayList<>();
    List<Runs> ratios = new ArrayList<>();
    for (Mix mix : results.plan().mixes()) {
      Pair pair = new Pair(fastest(Plan.SLE, mix), fastest(Plan.NOT_SLE, mix));
      ratios.add(results.ratio(pair, mix));
      rows.add(
          List.of(
              mix.toString(),
              pair.top().label(),
              millions(pair.top(), mix),
              pair.bottom().label(),
              millions(pair.bottom(), mix),
              ratios.getLast().format(2)));
    }
    return new Lesson(
        "The price of SLE linearizability",
        "Strict limited effect (SLE) rules out persistence-free searches. The paper finds that"
            + " lists which give it keep up with those that are only durably linearizable.",
        List.of(
            Claim.ofThroughput(
                "SLE lists are about as fast.",
                "Geometric mean, over all workloads, of the fastest SLE list ÷ the fastest other;"
                    + " agrees from 0.90.",
                Runs.geometricMean(ratios),
                ratio -> ratio >= 0.9)),
        new Grid(
            "Millions of operations a second" + results.atThreads(),
            List.of(
                "workload",
                "fastest SLE list",
                "throughput",
                "fastest other",
                "throughput",
                "ratio"),
            rows));
  }

  private Runs scanOverWalk(ToDoubleFunction<Cost> figure) {
    return Runs.fold(List.of(worst(Plan.LF, figure), worst(Plan.SOFT, figure)), Math::min)
        .over(worst(Plan.PD, figure));
  }

  private Runs worst(Subject list, ToDoubleFunction<Cost> figure) {
    return results.of(results.plan().worstCase(list, Allocators.DEFAULT), figure);
  }

  private Subject fastest(List<Subject> lists, Mix mix) {
    return lists.stream()
        .max(Comparator.comparingDouble(list -> results.speed(list, mix).mean()))
        .orElseThrow();
  }

  private String millions(Subject list, Mix mix) {
    return results.speed(list, mix).map(speed -> speed / 1e6).format(2);
  }

  private static String both(List<Pair> pairs) {
    return pairs.getFirst() + " and " + pairs.getLast();
  }
}
