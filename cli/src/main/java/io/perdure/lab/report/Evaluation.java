package io.perdure.lab.report;

import io.perdure.lab.bench.Sample;
import io.perdure.lab.bench.Workload;
import io.perdure.lab.experiment.Series;
import io.perdure.lab.recovery.Cost;
import io.perdure.lab.recovery.Scenario;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Carries out a plan. The CSV is written after each run, so an interruption loses only that run.
 */
record Evaluation(Plan plan, Folder folder, PrintWriter err) {
  static final String THROUGHPUT = "throughput.csv";
  static final String REDUNDANCY = "redundancy.csv";
  static final String RECOVERY = "recovery.csv";

  Results run(Function<Workload, List<Sample>> bench, Function<Scenario, Cost> recover) {
    return new Results(
        plan,
        stage(THROUGHPUT, plan.runs(), plan.throughput(), bench, Sample::row),
        stage(REDUNDANCY, plan.countingRuns(), plan.redundancy(), bench, Sample::row),
        stage(
            RECOVERY, plan.countingRuns(), plan.recovery(), recover.andThen(List::of), Cost::row));
  }

  private <J, R> List<R> stage(
      String file,
      int runs,
      List<J> jobs,
      Function<J, List<R>> measure,
      Function<R, Map<String, Object>> fields) {
    List<R> all = new ArrayList<>();
    List<Map<String, Object>> rows = new ArrayList<>();
    for (int run = 1; run <= runs; run++) {
      int number = run;
      err.printf("perdure: measuring %s, run %d of %d%n", file.replace(".csv", ""), run, runs);
      err.flush();
      Series.run(
          jobs,
          measure,
          err,
          results -> {
            all.addAll(results);
            for (R result : results) {
              Map<String, Object> row = new LinkedHashMap<>(Map.of("run", number));
              row.putAll(fields.apply(result));
              rows.add(row);
            }
            folder.writeCsv(file, rows);
          });
    }
    return all;
  }
}
