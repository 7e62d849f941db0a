package io.perdure.lab.report;

import io.perdure.lab.bench.Sample;
import io.perdure.lab.experiment.Subject;
import io.perdure.lab.report.Lesson.Grid;
import io.perdure.lab.report.Plan.Mix;
import java.util.List;
import java.util.stream.Stream;

/** Puts to a run what the paper says about single lists and searches, outside its four lessons. */
record Remarks(Results results) {
  List<Lesson> all() {
    return List.of(doubleWords(), naiveSearches(), soft());
  }

  private Lesson doubleWords() {
    List<Pair> pairs = List.of(new Pair(Plan.PD, Plan.PD_S), new Pair(Plan.LD, Plan.LD_S));
    List<Mix> mixes = results.plan().updating();
    return new Lesson(
        "One word or two",
        "The paper leaves PD-S and LD-S out of its plots, because the lists with a double-width"
            + " compare-and-swap (DWCAS) were faster. It names no workload. DWCAS saves a psync in"
            + " each insert, so they are compared where updates are frequent.",
        List.of(
            Claim.faster(
                "DWCAS lists beat the single-word lists.",
                "The worse of %s and %s, each a geometric mean at 50%% searches; agrees above 1."
                    .formatted(pairs.getFirst(), pairs.getLast()),
                pairs.stream().map(pair -> results.meanRatio(List.of(pair), mixes)).toList())),
        results.ratios(pairs, mixes));
  }

  private Lesson naiveSearches() {
    Mix mix = results.plan().contended();
    Pair pair = new Pair(Plan.PD_PL, Plan.PD_PA);
    List<Runs> shares = Plan.NAIVE.stream().map(this::duplicates).toList();
    return new Lesson(
        "Searches that persist all",
        "The paper calls the persist-all (PA) and asynchronous persist-all (APA) searches naive,"
            + " for their many redundant psyncs, and finds PA slow. It names no workload. They act"
            + " only on updates in progress, so they are measured where those are most common.",
        List.of(
            Claim.inEveryRun(
                "PA and APA make many redundant psyncs.",
                "The smaller of their shares of duplicate psyncs, in percent; agrees from %d."
                    .formatted(Lessons.FEW_PERCENT),
                Runs.fold(shares, Math::min),
                2,
                percent -> percent >= Lessons.FEW_PERCENT),
            Claim.faster(
                "PA is slow.", pair + "; agrees above 1.", List.of(results.ratio(pair, mix)))),
        new Grid(
            mix + results.atThreads() + ", while redundant psyncs are counted",
            List.of("list", "psyncs per search", "duplicate, %"),
            Stream.concat(Plan.NAIVE.stream(), Stream.of(Plan.PD_PL))
                .map(
                    list ->
                        List.of(
                            list.label(),
                            results.counted(list, Sample::psyncsPerSearch).format(4),
                            duplicates(list).format(2)))
                .toList()));
  }

  private Lesson soft() {
    Plan plan = results.plan();
    List<Pair> pairs =
        Plan.DURABLE.stream()
            .filter(list -> !list.equals(Plan.SOFT) && !list.equals(Plan.SOFT_SLE))
            .map(list -> new Pair(Plan.SOFT, list))
            .toList();
    List<Mix> claimed =
        plan.mixes().stream()
            .filter(
                mix ->
                    plan.updating().contains(mix) || mix.keyRange() == plan.contended().keyRange())
            .toList();
    return new Lesson(
        "The fastest list",
        "The paper finds SOFT the fastest when updates are frequent, and otherwise when contention"
            + " is high, which here means the smaller key range. SOFT-SLE is not among its rivals"
            + " here, since it is the same list with another search.",
        claimed.stream()
            .map(
                mix ->
                    Claim.faster(
                        "SOFT is the fastest at " + mix + ".",
                        "The worst of SOFT ÷ each rival; agrees above 1.",
                        pairs.stream().map(pair -> results.ratio(pair, mix)).toList()))
            .toList(),
        results.ratios(pairs, plan.mixes()));
  }

  private Runs duplicates(Subject list) {
    return results.counted(list, Sample::duplicatePercent);
  }
}
