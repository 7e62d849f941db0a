package io.perdure.cli.data;

import io.perdure.cli.data.CsvReader.Row;
import io.perdure.terminal.Formulas;
import io.perdure.terminal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads every row of a file as an entry of a byte map or a sorted map, or throws with the number of
 * the first line that it cannot. It is for text what {@link RowReader} is for numbers.
 */
final class TextReader {
  private static final Pattern DECLARATION = Pattern.compile("(?i)(\"?)sep=([,;\t|])\\1(\r|\n|$)");
  private static final Pattern QUOTED_FIRST =
      Pattern.compile("\"[^\"]*+(?:\"\"[^\"]*+)*+\"([,;\t])");

  private final String source;
  private final ReadOptions options;
  private final Layout layout;
  private final TextHeadings headings;

  /** It takes keys and values. They count only if the reading ends without an exception. */
  private final BiConsumer<byte[], byte[]> sink;

  private final List<String> notes = new ArrayList<>();
  private char separator;

  /** The number of cells in the file's rows, and where each of the map's columns is among them. */
  private int width;

  private int[] places;

  /** The line of the row that is being taken in; 0 while one is being cut into cells. */
  private long line;

  private String lastKey = "";
  private long blanks;
  private long spacedCells;
  private long firstSpacedLine;

  TextReader(String source, ReadOptions options, Layout layout, BiConsumer<byte[], byte[]> sink) {
    this.source = source;
    this.options = options;
    this.layout = layout;
    this.headings = new TextHeadings(layout);
    this.sink = sink;
    this.width = layout.width();
    this.places = IntStream.range(0, width).toArray();
  }

  /** Whether a file that begins with this row would be misread, unless it began with a quote. */
  static boolean wouldMislead(String row) {
    return row.startsWith("\ufeff")
        || DECLARATION.matcher(row).lookingAt()
        || Decoding.hasMagic(row)
        || separatorsIn(row).size() > 1;
  }

  /** Reads to the end, and returns what the user should know of how it read, a line each. */
  List<String> read(InputStream in) throws IOException {
    CsvReader csv;
    try {
      csv = new CsvReader(Decoding.exactReader(in, options.encoding));
    } catch (BadText e) {
      throw e.at(source);
    }
    try {
      readPreamble(csv);
      readTop(csv);
      for (Row row = next(csv); row != null; row = next(csv)) {
        take(row);
      }
    } catch (BadText e) {
      throw e.at(source + ", line " + (line == 0 ? csv.line() : line));
    }
    if (blanks > 0) {
      notes.add("skipped " + Text.count(blanks, "blank line"));
    }
    if (spacedCells > 0) {
      notes.add(
          "kept the spaces around %s, first on line %d; --trim would take them off"
              .formatted(Text.count(spacedCells, "cell"), firstSpacedLine));
    }
    RowReader.totalNote(List.of(lastKey)).ifPresent(notes::add);
    return notes;
  }

  /** Reads what comes before the cells, and finds the separator. */
  private void readPreamble(CsvReader csv) throws IOException {
    csv.skipMark();
    long skipped = 0;
    while (skipped < options.skip && csv.skipLine()) {
      skipped++;
    }
    if (skipped > 0) {
      notes.add(ReadOptions.skipped(skipped));
    }
    separator = options.separator();
    Matcher declaration = DECLARATION.matcher(csv.sample());
    if (declaration.lookingAt()) {
      separator = separator == Cells.NONE ? declaration.group(2).charAt(0) : separator;
      csv.skipLine();
    }
    if (separator == Cells.NONE) {
      separator = findSeparator(csv.sample());
    }
  }

  private char findSeparator(String sample) throws IOException {
    Matcher quoted = QUOTED_FIRST.matcher(sample);
    if (quoted.lookingAt()) {
      return quoted.group(1).charAt(0);
    }
    List<Separator> best = new ArrayList<>();
    int most = 0;
    for (Separator candidate : separatorsIn(sample)) {
      int rows = rowsThatFit(sample, candidate.symbol);
      if (rows > most) {
        best.clear();
        most = rows;
      }
      if (rows == most) {
        best.add(candidate);
      }
    }
    if (best.size() > 1) {
      throw new BadText(
          "the cells could be separated by a %s or by a %s: give --separator"
              .formatted(best.get(0), best.get(1)));
    }
    return best.isEmpty() ? ',' : best.getFirst().symbol;
  }

  /** The separators outside quotes, in the first line that has any. */
  private static List<Separator> separatorsIn(String text) {
    return Cells.outsideQuotes(text)
        .lines()
        .map(
            line -> Stream.of(Separator.values()).filter(s -> line.indexOf(s.symbol) >= 0).toList())
        .filter(used -> !used.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  /** How many of the first rows have the right number of cells, if this is the separator. */
  private int rowsThatFit(String sample, char candidate) throws IOException {
    CsvReader csv = new CsvReader(new StringReader(sample));
    int wanted = options.columns == null ? width : 0;
    int fit = 0;
    try {
      for (Row row = csv.next(candidate); row != null; row = csv.next(candidate)) {
        wanted = wanted == 0 && row.cells().size() > 1 ? row.cells().size() : wanted;
        fit += wanted > 0 && row.hasWidth(wanted) ? 1 : 0;
      }
    } catch (BadText _) {
      // The sample ends inside a cell, or this is not the separator.
    }
    return fit;
  }

  /** Reads up to the first row that is not like a title, and decides what all of those are. */
  private void readTop(CsvReader csv) throws IOException {
    List<Row> above = new ArrayList<>();
    Row row = next(csv);
    while (row != null && above.size() < Headings.MOST && isAboveHeader(row)) {
      above.add(row);
      row = next(csv);
    }
    boolean header = row != null && isHeader(row);
    if (row != null) {
      above.add(row);
    }
    if (above.isEmpty()) {
      return;
    }
    if (header) {
      above.forEach(heading -> notes.add(Headings.skipped(heading.line(), text(heading))));
      placeColumns(above.getLast(), true);
    } else {
      takeFirstRows(above);
    }
  }

  private boolean isAboveHeader(Row row) {
    Columns columns = options.columns;
    line = row.line();
    return (columns != null && !columns.areKnown())
        ? !columns.findNames(row.trimmed())
        : TextHeadings.couldBeTitle(row);
  }

  private boolean isHeader(Row row) {
    line = row.line();
    Columns columns = options.columns;
    if (columns != null && columns.hasNames()) {
      return columns.areKnown();
    }
    if (options.header != null) {
      return options.header;
    }
    Row chosen = columns == null ? row : row.pick(columns.places());
    if (headings.isHeader(chosen)) {
      return true;
    }
    if (headings.isDoubtful(chosen)) {
      throw new BadText(
          Text.excerpt(text(row)) + " could be a header or a row: give --header or --no-header");
    }
    if (headings.couldBeHeader(chosen)) {
      notes.add(
          "read line %d, %s, as a row; --header would skip it"
              .formatted(row.line(), Text.excerpt(text(row))));
    }
    return false;
  }

  private void takeFirstRows(List<Row> rows) {
    Row first = rows.getFirst();
    line = first.line();
    if (options.columns != null && !options.columns.areKnown()) {
      throw new BadText(options.columns.notFound(first.trimmed()));
    }
    try {
      placeColumns(first, false);
      take(first);
    } catch (BadText e) {
      throw new BadText(e.getMessage() + "; if the line is a heading, give --skip " + first.line());
    }
    rows.stream().skip(1).forEach(this::take);
  }

  /** Learns from the header, or else from the first row, where the map's columns are. */
  private void placeColumns(Row row, boolean header) {
    if (options.columns != null) {
      width = header ? Math.max(row.filled(), options.columns.needed()) : row.cells().size();
      places = options.columns.places();
      options.columns.checkFits(row.cells().size());
    } else if (header) {
      checkWidth(row);
      int[] named = headings.places(row.trimmed());
      if (!Arrays.equals(named, places)) {
        notes.add("took the columns in the order that the header says");
      }
      places = named;
    }
  }

  private void take(Row row) {
    line = row.line();
    checkWidth(row);
    Row chosen = row.pick(places);
    List<String> trimmed = chosen.trimmed();
    List<String> cells = new ArrayList<>(options.trim ? trimmed : chosen.cells());
    for (int at = 0; at < cells.size(); at++) {
      if (layout.isText(at) && !cells.get(at).equals(trimmed.get(at)) && spacedCells++ == 0) {
        firstSpacedLine = line;
      }
    }
    if (options.escapedFormulas) {
      cells.replaceAll(Formulas::unescape);
    }
    lastKey = trimmed.getFirst();
    int keyWidth = layout.keyWidth();
    sink.accept(
        layout.key(cells.subList(0, keyWidth)),
        layout.value(cells.subList(keyWidth, cells.size())));
  }

  private void checkWidth(Row row) {
    if (row.hasWidth(width)) {
      return;
    }
    boolean few = row.cells().size() < width;
    throw new BadText(
        "%s has %s, and %s: %s"
            .formatted(
                Text.excerpt(text(row)),
                Text.count(few ? row.cells().size() : row.filled(), "cell"),
                options.columns == null
                    ? "a row is " + String.join(", ", layout.names())
                    : "the file has " + Text.count(width, "column"),
                few
                    ? "fill in what is missing, or give --separator"
                    : "put quotes around a cell that holds the separator"
                        + (options.columns == null ? ", or choose with --columns" : "")));
  }

  /** The next row that is not blank. */
  private @Nullable Row next(CsvReader csv) throws IOException {
    line = 0;
    Row row = csv.next(separator);
    for (; row != null && row.isBlank(); row = csv.next(separator)) {
      blanks++;
    }
    return row;
  }

  private String text(Row row) {
    return String.join(String.valueOf(separator), row.cells().subList(0, row.filled()))
        .transform(Decoding::mended);
  }
}
