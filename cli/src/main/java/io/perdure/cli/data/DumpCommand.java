package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.terminal.Progress;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code perdure dump}. */
@Command(
    name = "dump",
    description = {
      "Print a list or a map as key,value rows.",
      "`load` reads them back exactly. Lists, ordered maps and sorted maps come by rising key, and"
          + " the other maps in no useful order. A byte map or a sorted map comes as CSV, by the"
          + " codecs that it records. It changes no byte of the pool."
    },
    footer = {
      "",
      "Examples:",
      "  perdure dump orders.pool orders > orders.csv",
      "  perdure dump app.pool visits --prefix ada/ --header --escape-formulas",
      "  perdure dump old.pool ids | perdure load new.pool ids - --structure ordered"
    })
final class DumpCommand extends StructureCommand {
  private static final int ROWS_PER_REPORT = 1 << 12;

  @Mixin private KeyRange range;

  @Option(names = "--header", description = "Begin with the names of the columns.")
  private boolean header;

  @Option(
      names = "--separator",
      paramLabel = "SEP",
      description = "${COMPLETION-CANDIDATES}. Default: comma.")
  private Separator separator = Separator.COMMA;

  @Option(
      names = "--escape-formulas",
      description = "Put an apostrophe before text that a spreadsheet would run as a formula.")
  private boolean escapeFormulas;

  private final boolean toTerminal = Progress.isTerminal(1);
  private long rows;

  @Override
  void work() {
    withStore(this::openReadOnly, this::dump);
  }

  private void dump(Store store) {
    StructureInfo info = find(store).orElseThrow(() -> Names.missing(store, pool, name));
    rows = 0;
    try (Progress progress = new Progress(err())) {
      switch (open(store, info)) {
        case Longs longs -> dump(longs, progress);
        case Entries.Bytes bytes -> dump(bytes, progress);
      }
    } finally {
      out().flush();
    }
  }

  private void dump(Longs longs, Progress progress) {
    PrintWriter out = out();
    String between = String.valueOf(separator.symbol);
    range.forEach(
        longs,
        () -> out.print(header ? "key" + between + "value\n" : ""),
        (key, value) -> {
          out.print(key + between + value + "\n");
          count(progress);
        });
  }

  private void dump(Entries.Bytes bytes, Progress progress) {
    Layout layout = bytes.layout();
    CsvWriter csv = new CsvWriter(out(), layout, separator.symbol, escapeFormulas, toTerminal);
    range.forEach(
        bytes,
        header ? csv::printHeader : () -> {},
        (key, value) -> {
          csv.print(cells(layout, key, value));
          count(progress);
        });
  }

  private List<String> cells(Layout layout, byte[] key, byte[] value) {
    try {
      return layout.cells(key, value);
    } catch (IllegalArgumentException e) {
      throw new PerdureException(
          "'%s' holds bytes that are not %s: dump it with --hex".formatted(name, layout), e);
    }
  }

  /** Rows that scroll by on a terminal are progress enough. */
  private void count(Progress progress) {
    if (++rows % ROWS_PER_REPORT == 0 && !toTerminal) {
      progress.show(() -> "dumping: " + rows + " rows");
    }
  }
}
