package io.perdure.lab.report;

import io.perdure.lab.bench.Sample;
import io.perdure.lab.experiment.Subject;
import io.perdure.lab.recovery.Cost;
import io.perdure.lab.recovery.Scenario;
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

  /** A figure from the run that counted redundant psyncs. */
  Runs counted(Subject subject, int threads, ToDoubleFunction<Sample> figure) {
    return pick(redundancy, subject, plan.contended(), threads, figure);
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
