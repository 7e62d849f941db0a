package io.perdure.lab.report;

import io.perdure.lab.bench.Sample;
import io.perdure.lab.experiment.Subject;
import io.perdure.lab.recovery.Cost;
import io.perdure.lab.recovery.Scenario;
import io.perdure.lab.report.Lesson.Grid;
import io.perdure.lab.report.Plan.Mix;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** All that a plan measured, run after run. */
record Results(Plan plan, List<Sample> throughput, List<Sample> redundancy, List<Cost> recovery) {
  Runs of(Subject subject, Mix mix, int threads, ToDoubleFunction<Sample> figure) {
    return pick(throughput, subject, mix, threads, figure);
  }

  /** Throughput with as many threads as have processors. */
  Runs speed(Subject subject, Mix mix) {
    return of(subject, mix, plan.mostThreads(), Sample::opsPerSecond);
  }

  Runs ratio(Pair pair, Mix mix) {
    return speed(pair.top(), mix).over(speed(pair.bottom(), mix));
  }

  Runs meanRatio(List<Pair> pairs, List<Mix> mixes) {
    return Runs.geometricMean(
        pairs.stream().flatMap(pair -> mixes.stream().map(mix -> ratio(pair, mix))).toList());
  }

  Grid ratios(List<Pair> pairs, List<Mix> mixes) {
    return new Grid(
        "Ratios of throughput" + atThreads(),
        Grid.row("workload", pairs.stream().map(Pair::toString)),
        mixes.stream()
            .map(mix -> Grid.row(mix, pairs.stream().map(pair -> ratio(pair, mix).format(2))))
            .toList());
  }

  /** Ends a caption by saying how many threads {@link #speed} and {@link #counted} are for. */
  String atThreads() {
    int threads = plan.mostThreads();
    return threads == 1 ? ", on one thread, so without contention" : ", on " + threads + " threads";
  }

  /** A figure from the runs that counted redundant psyncs. */
  Runs counted(Subject subject, ToDoubleFunction<Sample> figure) {
    return pick(redundancy, subject, plan.contended(), plan.mostThreads(), figure);
  }

  Runs of(Scenario scenario, ToDoubleFunction<Cost> figure) {
    return Runs.of(
        recovery.stream().filter(cost -> cost.scenario().equals(scenario)).mapToDouble(figure));
  }

  private static Runs pick(
      List<Sample> samples,
      Subject subject,
      Mix mix,
      int threads,
      ToDoubleFunction<Sample> figure) {
    return Runs.of(
        samples.stream()
            .filter(sample -> sample.subject().equals(subject) && sample.threads() == threads)
            .filter(sample -> sample.workload().keyRange() == mix.keyRange())
            .filter(sample -> sample.workload().searchPercent() == mix.searchPercent())
            .mapToDouble(figure));
  }
}
