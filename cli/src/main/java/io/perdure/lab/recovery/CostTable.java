package io.perdure.lab.recovery;

import io.perdure.lab.experiment.Series;
import io.perdure.recovery.Phase;
import io.perdure.terminal.Format;
import io.perdure.terminal.Table;
import io.perdure.terminal.Table.Column;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Prints costs. For people, the phases get a table of their own. */
final class CostTable {
  private static final List<Column> PARAMETERS =
      List.of(
          new Column("algorithm", "algorithm", "%s"),
          new Column("allocator", "allocator", "%s"),
          new Column("layout", "layout", "%s"),
          new Column("keys", "keys", "%,d"));

  private static final List<Column> SIZES =
      List.of(
          new Column("liveKeys", "live keys", "%,d"), new Column("poolBytes", "pool bytes", "%,d"));

  private static final List<Column> COST =
      List.of(
          new Column("millis", "ms", "%,.2f"),
          new Column("linesRead", "lines read", "%,d"),
          new Column("linesWritten", "written", "%,d"),
          new Column("psyncs", "psyncs", "%,d"));

  private static final List<Column> AFTERWARDS =
      List.of(
          new Column("firstAnswerMillis", "first answer ms", "%,.2f"),
          new Column("leakedBytes", "leaked", "%,d"),
          new Column("sequentialReadMillis", "read ms", "%,.2f"));

  private CostTable() {}

  static void print(List<Cost> costs, Format format, PrintWriter out) {
    List<Map<String, Object>> rows = costs.stream().map(Cost::row).toList();
    List<Column> named = new ArrayList<>(PARAMETERS);
    named.addAll(Series.varying(List.of(new Column("durability", "durability", "%s")), rows));
    Table totals =
        new Table(Stream.of(named, SIZES, COST, AFTERWARDS).flatMap(List::stream).toList());
    rows.forEach(totals::add);
    totals.print(format, out);
    if (format != Format.TABLE) {
      return;
    }
    named.add(new Column("phase", "phase", "%s"));
    named.addAll(COST);
    Table phases = new Table(named);
    for (Cost cost : costs) {
      for (Phase phase : Phase.values()) {
        Map<String, Object> row = cost.row();
        row.put("phase", phase.toString());
        row.putAll(cost.phaseCost(phase));
        phases.add(row);
      }
    }
    out.println();
    phases.print(format, out);
    out.println();
    costs.stream().map(cost -> cost.measuredOn().explain()).distinct().forEach(out::println);
    out.print(
        """
        Each pool's writer was killed during its updates, and the recovered pool held all that it had
        acknowledged. `ms` is all of recovery. `first answer ms` ends once a get and a put have
        returned, which a map allows before its survey and sweep. A line is 64 bytes, and counts once.
        `read ms` is one sequential read of the pool. Survey finds the members, sweep frees the rest,
        and rebuild repairs or makes the links.
        """);
    out.flush();
  }
}
