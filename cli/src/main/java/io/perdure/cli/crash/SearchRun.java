package io.perdure.cli.crash;

import io.perdure.Durability;
import io.perdure.checker.report.Report;
import io.perdure.checker.search.Campaign;
import io.perdure.checker.search.Explorer;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.terminal.Format;
import io.perdure.terminal.Progress;
import io.perdure.terminal.Table;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** Explores the subjects until one has a violation, and reports what that covered and found. */
final class SearchRun {
  private static final List<Table.Column> COLUMNS =
      List.of(
          new Table.Column("algorithm", "structure", "%s"),
          new Table.Column("search", "search", "%s"),
          new Table.Column("allocator", "allocator", "%s"),
          new Table.Column("schedules", "schedules", "%,d"),
          new Table.Column("crashImages", "crash images", "%,d"),
          new Table.Column("programsExhausted", "programs exhausted", "%,d"),
          new Table.Column("sle", "SLE", "%s"),
          new Table.Column("violations", "violations", "%d"));

  private final Map<PoolSubject, Explorer> explorers = new LinkedHashMap<>();

  SearchRun(List<PoolSubject> subjects, List<Durability> modes, long seed) {
    for (PoolSubject subject : subjects) {
      explorers.put(
          subject, new Explorer(subject, modes, seed, subject.claimsSle(), Long.MAX_VALUE));
    }
  }

  /** Tells whether there was no violation. */
  boolean run(Duration time, Format format, PrintWriter out, PrintWriter err) {
    long start = System.nanoTime();
    try (Progress progress = new Progress(err)) {
      Supplier<String> status =
          () ->
              "%d of %d s: %s"
                  .formatted(
                      Duration.ofNanos(System.nanoTime() - start).toSeconds(),
                      time.toSeconds(),
                      coverage());
      Campaign.run(List.copyOf(explorers.values()), time, () -> progress.show(status));
    }
    Table table = new Table(COLUMNS);
    List<Report> reports = new ArrayList<>();
    explorers.forEach((subject, explorer) -> table.add(row(subject, explorer, reports)));
    table.print(format, out);
    PrintWriter notes = format == Format.TABLE ? out : err;
    for (Report report : reports) {
      notes.printf(
          "%n%sTo repeat it: perdure crashtest --replay %s%n", report.trace(), report.id());
    }
    notes.printf(
        "%n%s on simulated memory: %s.%n",
        coverage(), reports.isEmpty() ? "no violation" : reports.size() + " with a violation");
    notes.flush();
    return reports.isEmpty();
  }

  private static Map<String, Object> row(
      PoolSubject subject, Explorer explorer, List<Report> reports) {
    Report report = explorer.report();
    Map<String, Object> row = new LinkedHashMap<>();
    row.put("algorithm", subject.label());
    row.put("search", subject.search().toString());
    row.put("allocator", subject.allocator().name());
    row.put("schedules", explorer.schedules());
    row.put("crashImages", explorer.images());
    row.put("programsExhausted", explorer.exhausted());
    row.put(
        "sle", explorer.refutedSle() ? "refuted" : subject.claimsSle() ? "holds" : "not claimed");
    row.put("violations", report == null ? 0 : 1);
    if (report != null) {
      row.put("oracle", report.oracle());
      row.put("replay", report.id());
      reports.add(report);
    }
    return row;
  }

  private String coverage() {
    return String.format(
        Locale.ROOT,
        "%,d schedules and %,d crash images",
        explorers.values().stream().mapToLong(Explorer::schedules).sum(),
        explorers.values().stream().mapToLong(Explorer::images).sum());
  }
}
