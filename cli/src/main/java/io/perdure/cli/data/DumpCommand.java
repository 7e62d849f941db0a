package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.store.Codec;
import io.perdure.store.LongCursor;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.terminal.Progress;
import io.perdure.terminal.Text;
import java.io.PrintWriter;
import java.util.HexFormat;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code perdure dump}. */
@Command(
    name = "dump",
    description = {
      "Print a list or a map as key,value rows.",
      "`load` reads them back. Lists, ordered maps and sorted maps come by rising key, and hash"
          + " maps in no useful order. A map of strings or bytes comes as CSV, which `load` does"
          + " not read."
    },
    footer = {
      "",
      "Examples:",
      "  perdure dump orders.pool orders > orders.csv",
      "  perdure dump old.pool ids | perdure load new.pool ids - --structure ordered"
    })
final class DumpCommand extends StructureCommand {
  private static final int ROWS_PER_REPORT = 1 << 12;

  @Option(names = "--hex", description = "Print a byte map's keys and values in hexadecimal.")
  private boolean hex;

  private final boolean toTerminal = Progress.isTerminal(1);
  private long rows;

  @Override
  void work() {
    withStore(this::dump);
  }

  private void dump(Store store) {
    StructureInfo info = find(store).orElseThrow(() -> Names.missing(store, pool, name));
    rows = 0;
    try (Progress progress = new Progress(err())) {
      if (info.kind() == StructureInfo.Kind.BYTES) {
        dumpBytes(store.map(info.name(), Codec.bytes(), Codec.bytes()), progress);
      } else if (info.kind() == StructureInfo.Kind.SORTED) {
        dumpBytes(store.sortedMap(info.name(), Codec.bytes(), Codec.bytes()), progress);
      } else if (hex) {
        throw new PerdureException(info + ", and --hex is for byte maps: leave it out");
      } else {
        dumpLongs(open(store, info).cursor(), progress);
      }
    } finally {
      out().flush();
    }
  }

  private void dumpLongs(LongCursor cursor, Progress progress) {
    PrintWriter out = out();
    while (cursor.next()) {
      out.print(cursor.key() + "," + cursor.value() + "\n");
      count(progress);
    }
  }

  private void dumpBytes(Map<byte[], byte[]> map, Progress progress) {
    for (Map.Entry<byte[], byte[]> entry : map.entrySet()) {
      out().print(CSVFormat.DEFAULT.format(cell(entry.getKey()), cell(entry.getValue())) + "\n");
      count(progress);
    }
  }

  private String cell(byte[] bytes) {
    if (hex) {
      return HexFormat.of().formatHex(bytes);
    }
    try {
      String text = Codec.string().decode(bytes);
      return toTerminal ? Text.printable(text) : text;
    } catch (IllegalArgumentException e) {
      throw new PerdureException(
          "'" + name + "' holds bytes that are not UTF-8 text: dump it with --hex", e);
    }
  }

  /** Rows that scroll by on a terminal are progress enough. */
  private void count(Progress progress) {
    if (++rows % ROWS_PER_REPORT == 0 && !toTerminal) {
      progress.show(() -> "dumping: " + rows + " rows");
    }
  }
}
