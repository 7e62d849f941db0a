package io.perdure.lab.report;

import io.perdure.lab.bench.Sample;
import io.perdure.lab.experiment.MeasuredMedium;
import io.perdure.lab.experiment.Subject;
import io.perdure.lab.recovery.Cost;
import io.perdure.lab.recovery.Layout;
import io.perdure.lab.report.Plan.Mix;
import io.perdure.lab.report.Plot.Line;
import io.perdure.runtime.Allocators;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** The plots of a run, section by section. */
record Plots(Results results) {
  List<Plot> throughput() {
    return results.plan().mixes().stream()
        .map(
            mix ->
                byThreads(
                    "throughput",
                    "million operations a second",
                    mix,
                    Plan.WITH_BASELINE,
                    sample -> sample.opsPerSecond() / 1e6))
        .toList();
  }

  /** As in the paper, for the smaller key range. */
  List<Plot> psyncs() {
    return Stream.concat(
            psyncs("psyncs per search", Sample::psyncsPerSearch),
            psyncs("psyncs per update", Sample::psyncsPerUpdate))
        .toList();
  }

  List<Plot> recovery() {
    return Stream.concat(
            byKeys("lines", "lines read", Cost::linesRead),
            byKeys("time", "milliseconds", Cost::millis))
        .toList();
  }

  private Stream<Plot> psyncs(String what, ToDoubleFunction<Sample> figure) {
    return results.plan().mixes().stream()
        .filter(mix -> mix.keyRange() == results.plan().contended().keyRange())
        .map(mix -> byThreads(what.replace(' ', '-'), what, mix, Plan.DURABLE, figure));
  }

  private Plot byThreads(
      String name, String unit, Mix mix, List<Subject> lists, ToDoubleFunction<Sample> figure) {
    List<Integer> threads = results.plan().threads();
    int processors = Runtime.getRuntime().availableProcessors();
    return new Plot(
        name + "-" + mix.searchPercent() + "-" + mix.keyRange(),
        mix.toString(),
        threads.getLast() > processors ? "threads (* oversubscribed)" : "threads",
        unit,
        /* logarithmic= */ false,
        threads.stream().map(count -> count + (count > processors ? "*" : "")).toList(),
        lists.stream()
            .map(
                list ->
                    new Line(
                        list,
                        list.label(),
                        threads.stream()
                            .map(count -> results.of(list, mix, count, figure))
                            .toList()))
            .toList(),
        footnote(results.plan().runs()));
  }

  private Stream<Plot> byKeys(String name, String unit, ToDoubleFunction<Cost> figure) {
    List<Integer> keys = results.plan().keys();
    return Stream.of(Layout.values())
        .map(
            layout ->
                new Plot(
                    "recovery-" + name + "-" + layout,
                    "Recovery, " + layout + " layout",
                    layout == Layout.DENSE ? "keys" : "keys before thinning",
                    unit,
                    /* logarithmic= */ true,
                    keys.stream().map(size -> String.format(Locale.ROOT, "%,d", size)).toList(),
                    Plan.RECOVERED.stream().map(subject -> line(subject, layout, figure)).toList(),
                    footnote(results.plan().countingRuns())));
  }

  private Line line(Subject subject, Layout layout, ToDoubleFunction<Cost> figure) {
    Plan plan = results.plan();
    return new Line(
        subject,
        subject.algorithm(),
        plan.keys().stream()
            .map(
                size ->
                    results.of(plan.scenario(subject, Allocators.DEFAULT, size, layout), figure))
            .toList());
  }

  private String footnote(int runs) {
    MeasuredMedium measuredOn = results.throughput().getFirst().measuredOn();
    return "%s; on %s, %s mode"
        .formatted(
            runs == 1 ? "One run" : "Mean ± s.d. of " + runs + " runs",
            measuredOn.memory(),
            measuredOn.durability());
  }
}
