package io.perdure.lab.bench;

import io.perdure.lab.experiment.Series;
import io.perdure.terminal.Format;
import io.perdure.terminal.Table;
import io.perdure.terminal.Table.Column;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Prints samples. For people, it adds what the columns mean and what they were measured on. */
final class BenchTable {
  private static final List<Column> PARAMETERS =
      List.of(
          new Column("algorithm", "algorithm", "%s"),
          new Column("search", "search", "%s"),
          new Column("threads", "threads", "%d"),
          new Column("keyRange", "key range", "%,d"),
          new Column("searchPercent", "searches", "%d%%"));

  /** Shown only where they differ between rows. */
  private static final List<Column> SETTINGS =
      List.of(
          new Column("allocator", "allocator", "%s"),
          new Column("durability", "durability", "%s"),
          new Column("seconds", "seconds", "%s"));

  private static final List<Column> FIGURES =
      List.of(
          new Column("opsPerSecond", "operations/s", "%,.0f"),
          new Column("psyncsPerSearch", "psyncs/search", "%.4f"),
          new Column("psyncsPerUpdate", "/update", "%.3f"),
          new Column("psyncsPerInsert", "/insert", "%.3f"),
          new Column("psyncsPerRemove", "/remove", "%.3f"),
          new Column("allocatorPsyncsPerUpdate", "allocator's", "%.3f"));

  private BenchTable() {}

  static void print(List<Sample> samples, Format format, PrintWriter out) {
    List<Map<String, Object>> rows = samples.stream().map(Sample::row).toList();
    boolean redundant = samples.getFirst().workload().countRedundant();
    List<Column> columns = new ArrayList<>(PARAMETERS);
    columns.addAll(Series.varying(SETTINGS, rows));
    columns.addAll(FIGURES);
    if (redundant) {
      columns.add(new Column("redundantPsyncsPerUpdate", "redundant", "%.4f"));
      columns.add(new Column("duplicatePercent", "duplicate", "%.2f%%"));
    }
    Table table = new Table(columns);
    rows.forEach(table::add);
    table.print(format, out);
    if (format != Format.TABLE) {
      return;
    }
    out.println();
    samples.stream().map(sample -> sample.measuredOn().explain()).distinct().forEach(out::println);
    out.print(
        """
        A psync makes writes durable: a flush and a fence. Fewer is better. /update counts every
        attempt; /insert and /remove count those that succeeded. The allocator's own psyncs, for
        each update, are apart. Every row's final contents matched the operations that succeeded.
        """);
    if (samples.stream().anyMatch(sample -> sample.subject().isList())) {
      out.println("PF searches never flush; PA, APA and PL help to persist what they see.");
    }
    if (samples.stream().anyMatch(sample -> sample.subject().isBaseline())) {
      out.println("Harris is not durable: it is the baseline that shows what persistence costs.");
    }
    if (redundant) {
      out.println("Counting redundant psyncs (for each update) takes a lock and lowers the speed.");
      out.println(
          "Duplicate is the share of all psyncs that flushed only what was flushed before.");
    }
    if (samples.stream().anyMatch(Sample::isOversubscribed)) {
      int processors = Runtime.getRuntime().availableProcessors();
      out.println("Rows with more than " + processors + " threads are oversubscribed.");
    }
    out.flush();
  }
}
