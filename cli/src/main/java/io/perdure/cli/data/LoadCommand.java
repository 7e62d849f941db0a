package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.PoolInUseException;
import io.perdure.terminal.Progress;
import io.perdure.terminal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/**
 * {@code perdure load}. It reads the whole file into a spool before it opens the pool for writing,
 * so a bad row leaves nothing behind, and the input may be a pipe, even from a command on the same
 * pool.
 */
@Command(
    name = "load",
    description = {
      "Insert key or key,value rows from a text file.",
      "In a list, a hash map or an ordered map, keys and values are 64-bit whole numbers, and a key"
          + " alone gets the value 0. In a byte map or a sorted map they are text, or whatever its"
          + " codecs say. Headings and blank lines are skipped. If a row cannot be read exactly,"
          + " nothing is inserted. A key that is present keeps its value. It makes POOL and NAME if"
          + " they are not there."
    },
    footer = {
      "",
      "Examples:",
      "  perdure load orders.pool orders orders.csv",
      "  perdure load orders.pool cents export.csv --columns id,cents",
      "  perdure load app.pool cities cities.csv --structure sorted --header",
      "  perdure load app.pool prices prices.csv --keys uuid --values double",
      "  seq 1000 | perdure load ids.pool ids - --algorithm SOFT",
      "  zcat big.csv.gz | perdure load big.pool big - --structure ordered"
    })
final class LoadCommand extends WritingCommand {
  private static final int ROWS_PER_REPORT = 1 << 12;

  @Parameters(index = "2", paramLabel = "FILE", description = "The rows, or - for standard input.")
  private Path file;

  @Mixin private ReadOptions options;

  private boolean typed;

  @Override
  void work() {
    if (options.skip < 0) {
      throw new ParameterException(spec.commandLine(), "--skip cannot be negative");
    }
    typed = isStandardInput() && Progress.isTerminal(0);
    if (typed) {
      note("type key or key,value rows; Ctrl-D ends");
    }
    try (PushbackInputStream in =
        new PushbackInputStream(isStandardInput() ? System.in : Files.newInputStream(file))) {
      // A command that feeds the pipe has the pool open by now, so a look cannot keep it out.
      int first = in.read();
      if (first >= 0) {
        in.unread(first);
      }
      load(first < 0 ? InputStream.nullInputStream() : in);
    } catch (IOException e) {
      throw new PerdureException(
          "cannot read %s: %s; give a text file, or - for standard input"
              .formatted(source(), Text.reason(e)),
          e);
    }
  }

  private void load(InputStream in) throws IOException {
    Layout layout;
    try {
      layout = expectedLayout();
    } catch (PoolInUseException e) {
      if (!isStandardInput() && Files.isRegularFile(file)) {
        throw e;
      }
      // If the pool's user feeds the pipe, it has left when the input ends.
      try (ByteSpool input = new ByteSpool()) {
        input.addAll(in);
        load(input.rewind(), expectedLayout());
      }
      return;
    }
    load(in, layout);
  }

  private void load(InputStream in, @Nullable Layout layout) throws IOException {
    Columns columns = options.columns;
    if (columns != null
        && (layout == null ? columns.count() > 2 : columns.count() != layout.width())) {
      throw new ParameterException(
          spec.commandLine(),
          "--columns must give a column for %s"
              .formatted(
                  layout == null
                      ? "the key, or for the key and the value"
                      : "each of " + String.join(", ", layout.names())));
    }
    if (layout == null) {
      loadNumbers(in);
    } else {
      loadText(in, layout);
    }
  }

  private void loadNumbers(InputStream in) throws IOException {
    try (Spool rows = new Spool()) {
      List<String> notes;
      try (Progress progress = new Progress(err())) {
        RowReader.Sink sink =
            (key, value) -> {
              rows.add(key, value);
              showRead(progress, rows.size());
            };
        notes = new RowReader(source(), options, sink).read(in);
      } catch (PerdureException e) {
        throw withHintAtText(e);
      }
      rows.flush();
      withStructure(
          entries -> {
            if (!(entries instanceof Longs longs)) {
              throw changed();
            }
            insert(notes, rows.size(), loader -> loader.load(rows, longs));
          });
    }
  }

  private void loadText(InputStream in, Layout layout) throws IOException {
    try (ByteSpool rows = new ByteSpool()) {
      List<String> notes;
      try (Progress progress = new Progress(err())) {
        BiConsumer<byte[], byte[]> sink =
            (key, value) -> {
              rows.add(key, value);
              showRead(progress, rows.size());
            };
        notes = new TextReader(source(), options, layout, sink).read(in);
      }
      rows.rewind();
      withStructure(
          entries -> {
            if (!(entries instanceof Entries.Bytes bytes && bytes.layout().isSameAs(layout))) {
              throw changed();
            }
            insert(notes, rows.size(), loader -> loader.load(rows, bytes.map()));
          });
    }
  }

  private void showRead(Progress progress, long rows) {
    if (rows % ROWS_PER_REPORT == 0 && !typed) {
      progress.show(() -> "reading: " + rows + " rows");
    }
  }

  private void insert(List<String> notes, long rows, ToLongFunction<Loader> load) {
    notes.forEach(this::note);
    long inserted;
    try (Progress progress = new Progress(err())) {
      inserted = load.applyAsLong(new Loader(rows, progress));
    }
    long present = rows - inserted;
    note(
        "inserted %s into '%s'; %d already present%s"
            .formatted(
                Text.count(inserted, "row"),
                name,
                present,
                present == 0 ? "" : ", and left unchanged"));
  }

  /** Whoever gives text for a new name, and no option, has to learn what is missing. */
  private PerdureException withHintAtText(PerdureException e) {
    return isUndecided() && e.getCause() instanceof BadText
        ? new PerdureException(
            e.getMessage() + "; for a map of text, give --structure bytes or sorted", e)
        : e;
  }

  private PerdureException changed() {
    return new PerdureException(
        "'%s' was made or replaced while the rows were being read: load them again"
            .formatted(name));
  }

  private boolean isStandardInput() {
    return file.toString().equals("-");
  }

  private String source() {
    return isStandardInput() ? "standard input" : file.toString();
  }
}
