package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.terminal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads every row of a file of whole numbers exactly, or throws with the number of the first line
 * that it cannot.
 */
final class RowReader {
  /** Takes rows in the file's order. They count only if the reading ends without an exception. */
  @FunctionalInterface
  interface Sink {
    void accept(long key, long value);
  }

  private static final int LINES_TO_NAME = 5;
  private static final Pattern TOTAL = Pattern.compile("(?i)((grand )?totals?|sum):?");

  private final String source;
  private final ReadOptions options;
  private final Sink sink;
  private final @Nullable Columns columns;
  private final Headings headings;
  private final Thousands thousands = new Thousands();

  private char separator;

  /** Whether something other than the rows has told the separator. */
  private boolean stated;

  private boolean keySecond;
  private long rows;
  private long blanks;

  /** The line on which the row that is being read begins; 0 between rows. */
  private long start;

  private List<String> lastRow = List.of();
  private long loneKeys;
  private final List<String> linesOfLoneKeys = new ArrayList<>();

  /** Whether some row has a place for a value, so that a key alone is worth a word. */
  private boolean expectsValues;

  /** Prepares to read one file, which messages call {@code source}. */
  RowReader(String source, ReadOptions options, Sink sink) {
    this.source = source;
    this.options = options;
    this.separator = options.separator();
    this.columns = options.columns;
    this.headings = new Headings(columns);
    this.sink = sink;
  }

  /** Reads to the end, and returns what the user should know of how it read, a line each. */
  List<String> read(InputStream in) throws IOException {
    Lines lines;
    try {
      lines = new Lines(Decoding.reader(in, options.encoding));
    } catch (BadText e) {
      throw e.at(source);
    }
    try {
      for (String line = lines.next(); line != null; line = lines.next()) {
        if (lines.number() > options.skip) {
          start = lines.number();
          readLine(start, columns == null ? line : lines.closeQuotes(line, this::separatorOf));
          start = 0;
        }
      }
    } catch (BadText e) {
      throw e.at(source + ", line " + (start == 0 ? lines.number() : start));
    }
    if (thousands.doubtfulLine() != 0) {
      throw refusal(source + ", line " + thousands.doubtfulLine(), thousands.doubt());
    }
    if (columns != null && !columns.areKnown() && !headings.isEmpty()) {
      throw refusal(source, columns.notFound(headings.names()));
    }
    if (rows == 0 && !headings.isEmpty() && !headings.endInHeader()) {
      throw refusal(
          source, "it has text, but no row of whole numbers: check that it is the right file");
    }
    if (rows > 0 && options.header != null && options.header == headings.isEmpty()) {
      throw refusal(
          source,
          options.header
              ? "its first line reads as a row of numbers: give --skip 1 in place of --header"
              : "it begins with a heading: leave out --no-header");
    }
    return notes(Math.min(options.skip, lines.number()));
  }

  private void readLine(long number, String line) {
    if (rows == 0 && headings.takeDeclaration(line)) {
      return;
    }
    char between = separatorOf(line);
    List<String> cells = Cells.split(line, between, columns != null);
    if (cells.isEmpty()) {
      blanks++;
    } else if (rows > 0) {
      readRow(number, line, cells, between);
    } else if (!headings.take(number, line, cells, between)) {
      readFirstRow(number, line, between);
    }
  }

  private char separatorOf(String line) {
    if (separator != Cells.NONE) {
      return separator;
    }
    return headings.declared() != Cells.NONE ? headings.declared() : Cells.separator(line);
  }

  private void readFirstRow(long number, String line, char guess) {
    if (separator == Cells.NONE) {
      separator = headings.separator();
    }
    stated = separator != Cells.NONE;
    keySecond = columns == null && headings.namesKeySecond();
    char between = stated ? separator : guess;
    List<String> cells = Cells.split(line, between, columns != null);
    if (columns == null && headings.hasRowNumbers() && cells.size() > 1) {
      throw new BadText(
          "the first column has no name, as if it held row numbers: remove it, name it, or give"
              + " --columns");
    }
    if (columns != null && !columns.areKnown()) {
      throw new BadText(columns.notFound(headings.names()));
    }
    try {
      if (columns != null) {
        columns.fixWidth(headings.width(), line, between);
      }
      readRow(number, line, cells, between);
    } catch (BadText e) {
      if (Numbers.isNumeric(cell(columns == null ? cells : columns.pick(cells), 0))) {
        throw e;
      }
      throw new BadText(e.getMessage() + "; if the line is a heading, give --skip " + number);
    }
  }

  private void readRow(long number, String line, List<String> cells, char between) {
    if (columns == null) {
      checkNarrow(line, cells, between);
      expectsValues |= line.indexOf(between) >= 0;
      take(number, cell(cells, keySecond ? 1 : 0), cell(cells, keySecond ? 0 : 1));
    } else {
      columns.checkWidth(line, between);
      List<String> picked = columns.pick(cells);
      expectsValues = picked.size() > 1;
      take(number, cell(picked, 0), cell(picked, 1));
    }
    lastRow = cells;
    separator = between;
    if (!stated && columns == null) {
      thousands.see(number, line, !headings.isEmpty());
    }
  }

  private void checkNarrow(String line, List<String> cells, char between) {
    if (cells.size() > 2) {
      throw new BadText(
          "%s has %d cells, and a row is a key or a key and a value: choose them with --columns%s"
              .formatted(
                  Text.excerpt(Cells.strip(line)),
                  cells.size(),
                  between == ',' ? ", or remove the commas inside numbers" : ""));
    }
    if (cells.size() == 2 && !stated && headings.namesKeyAlone()) {
      throw new BadText(
          Text.excerpt(Cells.strip(line))
              + " has two cells, and the header names one: write one whole number, or name both"
              + " columns");
    }
  }

  private void take(long number, String key, String value) {
    if (key.isEmpty()) {
      throw new BadText("the key is empty: fill it in, or remove the row or the empty column");
    }
    sink.accept(Numbers.parse(key, "key"), value.isEmpty() ? 0 : Numbers.parse(value, "value"));
    rows++;
    if (value.isEmpty() && loneKeys++ < LINES_TO_NAME) {
      linesOfLoneKeys.add(Long.toString(number));
    }
  }

  private static String cell(List<String> cells, int index) {
    return index < cells.size() ? cells.get(index) : "";
  }

  private List<String> notes(long skipped) {
    List<String> notes = new ArrayList<>();
    if (skipped > 0) {
      notes.add(ReadOptions.skipped(skipped));
    }
    notes.addAll(headings.notes());
    if (blanks > 0) {
      notes.add("skipped " + Text.count(blanks, "blank line"));
    }
    if (keySecond) {
      notes.add("read the keys from the second column, as the header says");
    }
    if (loneKeys > 0 && (expectsValues || (columns == null && headings.namesTwoColumns()))) {
      notes.add(
          "gave the value 0 to %s with a key alone, on %s %s%s"
              .formatted(
                  Text.count(loneKeys, "row"),
                  loneKeys == 1 ? "line" : "lines",
                  String.join(", ", linesOfLoneKeys),
                  loneKeys > LINES_TO_NAME ? " and " + (loneKeys - LINES_TO_NAME) + " more" : ""));
    }
    totalNote(lastRow).ifPresent(notes::add);
    return notes;
  }

  /** The warning on a file whose last row has these cells, if it needs one. */
  static Optional<String> totalNote(List<String> cells) {
    return cells.stream()
        .filter(TOTAL.asMatchPredicate())
        .findAny()
        .map(_ -> "the last row looks like a total, and was read like the others");
  }

  private static PerdureException refusal(String place, String cause) {
    return new BadText(cause).at(place);
  }
}
