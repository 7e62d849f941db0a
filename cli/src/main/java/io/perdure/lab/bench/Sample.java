package io.perdure.lab.bench;

import io.perdure.lab.experiment.MeasuredMedium;
import io.perdure.lab.experiment.Subject;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** One measured stretch of a workload. A rate over no operations is 0. */
public record Sample(
    Workload workload,
    int threads,
    MeasuredMedium measuredOn,
    Tally tally,
    Psyncs psyncs,
    long nanos) {
  public Subject subject() {
    return workload.setup().subject();
  }

  public boolean isOversubscribed() {
    return threads > Runtime.getRuntime().availableProcessors();
  }

  public double opsPerSecond() {
    return (tally.searches() + tally.updates()) * 1e9 / nanos;
  }

  public double psyncsPerSearch() {
    return rate(psyncs.search(), tally.searches());
  }

  /** Failed updates count, as in the paper. */
  public double psyncsPerUpdate() {
    return rate(psyncs.insert() + psyncs.remove() + psyncs.failed(), tally.updates());
  }

  public double psyncsPerInsert() {
    return rate(psyncs.insert(), tally.inserts());
  }

  public double psyncsPerRemove() {
    return rate(psyncs.remove(), tally.removes());
  }

  public double redundantPsyncsPerUpdate() {
    return rate(psyncs.redundantUpdate(), tally.updates());
  }

  /** The share of duplicates among the psyncs of searches and updates together. */
  public double duplicatePercent() {
    long all = psyncs.search() + psyncs.insert() + psyncs.remove() + psyncs.failed();
    return 100 * rate(psyncs.duplicateSearch() + psyncs.duplicateUpdate(), all);
  }

  /** The fields of CSV and JSON. */
  public Map<String, Object> row() {
    Map<String, Object> row = new LinkedHashMap<>();
    subject().describe(row);
    row.put("search", Objects.toString(subject().search(), "-"));
    row.put("allocator", workload.setup().allocator());
    row.put("threads", threads);
    row.put("keyRange", workload.keyRange());
    row.put("searchPercent", workload.searchPercent());
    row.put("seconds", workload.seconds());
    measuredOn.describe(row);
    row.put("oversubscribed", isOversubscribed());
    row.put("operations", tally.searches() + tally.updates());
    row.put("opsPerSecond", opsPerSecond());
    row.put("psyncsPerSearch", psyncsPerSearch());
    row.put("psyncsPerUpdate", psyncsPerUpdate());
    row.put("psyncsPerInsert", psyncsPerInsert());
    row.put("psyncsPerRemove", psyncsPerRemove());
    row.put("allocatorPsyncsPerUpdate", rate(psyncs.allocator(), tally.updates()));
    if (workload.countRedundant()) {
      row.put("redundantPsyncsPerSearch", rate(psyncs.redundantSearch(), tally.searches()));
      row.put("redundantPsyncsPerUpdate", redundantPsyncsPerUpdate());
      row.put("duplicatePercent", duplicatePercent());
    }
    return row;
  }

  private static double rate(long count, long operations) {
    return operations == 0 ? 0 : (double) count / operations;
  }
}
