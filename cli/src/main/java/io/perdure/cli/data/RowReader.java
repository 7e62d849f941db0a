package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.cli.Text;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads every row of a file exactly, or throws with the number of the first line that it cannot.
 */
final class RowReader {
  /** Takes rows in the file's order. They count only if the reading ends without an exception. */
  @FunctionalInterface
  interface Sink {
    void accept(long key, long value);
  }

  private final String source;
  private final long skip;
  private final Sink sink;
  private final Headings headings = new Headings();
  private final Thousands thousands = new Thousands();

  private char separator;

  /** Whether something other than the rows has told the separator. */
  private boolean stated;

  private boolean keySecond;
  private long rows;
  private long loneKeys;
  private long blanks;

  /**
   * Prepares to read one file.
   *
   * @param source what messages call it
   * @param separator {@link Cells#NONE} to find it out
   * @param skip how many lines at the top to pass over unread
   */
  RowReader(String source, char separator, long skip, Sink sink) {
    this.source = source;
    this.separator = separator;
    this.skip = skip;
    this.sink = sink;
  }

  /** Reads to the end, and returns what the user should know of how it read, a line each. */
  List<String> read(InputStream in) throws IOException {
    Lines lines;
    try {
      lines = new Lines(Decoding.reader(in));
    } catch (BadText e) {
      throw refusal(source, e.getMessage());
    }
    try {
      for (String line = lines.next(); line != null; line = lines.next()) {
        if (lines.number() > skip) {
          readLine(lines.number(), line);
        }
      }
    } catch (BadText e) {
      throw refusal(source + ", line " + lines.number(), e.getMessage());
    }
    if (thousands.doubtfulLine() != 0) {
      throw refusal(source + ", line " + thousands.doubtfulLine(), thousands.doubt());
    }
    if (rows == 0 && !headings.isEmpty() && !headings.endInHeader()) {
      throw refusal(
          source, "it has text, but no row of whole numbers: check that it is the right file");
    }
    return notes(Math.min(skip, lines.number()));
  }

  private void readLine(long number, String line) {
    if (rows == 0 && headings.takeDeclaration(line)) {
      return;
    }
    char between = separator != Cells.NONE ? separator : guessSeparator(line);
    List<String> cells = Cells.split(line, between);
    if (cells.isEmpty()) {
      blanks++;
    } else if (rows > 0) {
      readRow(number, line, cells, between);
    } else if (!headings.take(number, line, cells, between)) {
      readFirstRow(number, line, between);
    }
  }

  private char guessSeparator(String line) {
    return headings.declared() != Cells.NONE ? headings.declared() : Cells.separator(line);
  }

  private void readFirstRow(long number, String line, char guess) {
    if (separator == Cells.NONE) {
      separator = headings.separator();
    }
    stated = separator != Cells.NONE;
    keySecond = headings.namesKeySecond();
    char between = stated ? separator : guess;
    List<String> cells = Cells.split(line, between);
    if (headings.hasRowNumbers() && cells.size() > 1) {
      throw new BadText(
          "the first column has no name, as if it held row numbers: remove it, or name it");
    }
    try {
      readRow(number, line, cells, between);
    } catch (BadText e) {
      if (Numbers.isNumeric(cell(cells, 0))) {
        throw e;
      }
      throw new BadText(e.getMessage() + "; if the line is a heading, give --skip " + number);
    }
  }

  private void readRow(long number, String line, List<String> cells, char between) {
    if (cells.size() > 2) {
      throw new BadText(
          "%s has %d cells, and a row is a key or a key and a value: remove the other columns%s"
              .formatted(
                  Text.excerpt(Cells.strip(line)),
                  cells.size(),
                  between == ',' ? ", or the commas inside numbers" : ""));
    }
    if (cells.size() == 2 && !stated && headings.namesKeyAlone()) {
      throw new BadText(
          Text.excerpt(Cells.strip(line))
              + " has two cells, and the header names one: write one whole number, or name both"
              + " columns");
    }
    String key = cell(cells, keySecond ? 1 : 0);
    String value = cell(cells, keySecond ? 0 : 1);
    if (key.isEmpty()) {
      throw new BadText("the key is empty: fill it in, or remove the row or the empty column");
    }
    sink.accept(Numbers.parse(key, "key"), value.isEmpty() ? 0 : Numbers.parse(value, "value"));
    rows++;
    loneKeys += value.isEmpty() ? 1 : 0;
    separator = between;
    if (!stated) {
      thousands.see(number, line, !headings.isEmpty());
    }
  }

  private static String cell(List<String> cells, int index) {
    return index < cells.size() ? cells.get(index) : "";
  }

  private List<String> notes(long skipped) {
    List<String> notes = new ArrayList<>();
    if (skipped > 0) {
      notes.add("skipped " + Text.count(skipped, "line") + " at the top, as --skip says");
    }
    notes.addAll(headings.notes());
    if (blanks > 0) {
      notes.add("skipped " + Text.count(blanks, "blank line"));
    }
    if (keySecond) {
      notes.add("read the keys from the second column, as the header says");
    }
    if (loneKeys > 0 && (loneKeys < rows || headings.namesTwoColumns())) {
      notes.add("gave the value 0 to " + Text.count(loneKeys, "row") + " with a key alone");
    }
    return notes;
  }

  private static PerdureException refusal(String place, @Nullable String cause) {
    return new PerdureException(place + ": " + cause + " (nothing was inserted)");
  }
}
