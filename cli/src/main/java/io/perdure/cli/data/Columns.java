package io.perdure.cli.data;

import io.perdure.terminal.Text;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Where {@code --columns} says the key and the value are, in the rows of one file. */
final class Columns {
  /** Reads the option. */
  static final class Converter implements ITypeConverter<Columns> {
    @Override
    public Columns convert(String text) {
      return new Columns(text);
    }
  }

  private static final int UNKNOWN = -1;

  /** The key's columns and then the value's, as the user gave them. */
  private final List<String> given;

  /** Their places in a row, from 0. That of a name is unknown until the header has been read. */
  private int[] places;

  private int width;
  private int headerWidth;

  Columns(String text) {
    given = Stream.of(text.split(",", -1)).map(Cells::strip).toList();
    if (given.stream().anyMatch(column -> column.matches("0*|-\\d+"))) {
      throw new TypeConversionException(
          Text.excerpt(text)
              + " is not KEY or KEY,VALUE: give numbers from 1, or names in the file's header");
    }
    places = placesIn(List.of());
  }

  int count() {
    return given.size();
  }

  /** Whether some column is given by its name, so that the file must have a header. */
  boolean hasNames() {
    return IntStream.of(placesIn(List.of())).anyMatch(place -> place == UNKNOWN);
  }

  int[] places() {
    return places.clone();
  }

  /** How many cells a row needs. */
  int needed() {
    return IntStream.of(places).max().orElseThrow() + 1;
  }

  boolean areKnown() {
    return IntStream.of(places).noneMatch(place -> place == UNKNOWN);
  }

  /** Tells whether these cells are the first to have every name, and so are the header. */
  boolean findNames(List<String> cells) {
    if (areKnown()) {
      return false;
    }
    places = placesIn(cells);
    return areKnown();
  }

  /** A later heading with every name is the header, and the earlier one only a note above it. */
  void findNamesAgain(List<String> heading) {
    int[] found = placesIn(heading);
    if (IntStream.of(found).noneMatch(place -> place == UNKNOWN)) {
      places = found;
    }
  }

  /** The error for a file in which {@link #findNames} found no header. */
  String notFound(List<String> lastHeading) {
    List<Integer> found = IntStream.of(placesIn(lastHeading)).boxed().toList();
    return "no header names the column %s%s: give a name that it has, or the column's number"
        .formatted(
            Text.excerpt(given.get(found.contains(UNKNOWN) ? found.indexOf(UNKNOWN) : count() - 1)),
            lastHeading.isEmpty()
                ? ""
                : " (the last heading is " + Text.excerpt(String.join(", ", lastHeading)) + ")");
  }

  /**
   * Takes the number of columns from the header, which has 0 if there is none, and the first row.
   */
  void fixWidth(int ofHeader, String row, char separator) {
    headerWidth = ofHeader;
    boolean overflows = ofHeader > 0 && Cells.split(row, separator, true).size() > ofHeader;
    width = overflows ? ofHeader : Math.max(ofHeader, Cells.width(row, separator));
    checkFits(width);
  }

  /** Throws unless a file with so many columns has those that were chosen. */
  void checkFits(int columns) {
    if (needed() > columns) {
      throw new BadText(
          "there is no column %d, since the file has %s: check --columns, or give --separator"
              .formatted(needed(), Text.count(columns, "column")));
    }
  }

  /** A separator inside a cell without quotes would move the columns after it. */
  void checkWidth(String row, char separator) {
    int cells = Cells.width(row, separator);
    if (cells > width) {
      throw new BadText(
          "%s has %d cells, and the file has %s: put quotes around a cell that holds the separator"
              .formatted(Text.excerpt(Cells.strip(row)), cells, Text.count(width, "column")));
    }
    // Empty cells beyond the header are padding only if the other rows have them too.
    if (cells == headerWidth && cells < width) {
      throw new BadText(
          ("the first row has %d cells, and this one and the header have %d: put quotes around a"
                  + " cell that holds the separator")
              .formatted(width, cells));
    }
  }

  /** The key, and the value if it has a column. A cell that the row lacks is empty. */
  List<String> pick(List<String> cells) {
    return IntStream.of(places).mapToObj(at -> at < cells.size() ? cells.get(at) : "").toList();
  }

  private int[] placesIn(List<String> header) {
    return given.stream().mapToInt(column -> place(column, header)).toArray();
  }

  private static int place(String column, List<String> header) {
    if (column.matches("\\d{1,9}")) {
      return Integer.parseInt(column) - 1;
    }
    int[] named =
        IntStream.range(0, header.size())
            .filter(at -> header.get(at).equalsIgnoreCase(column))
            .toArray();
    if (named.length > 1) {
      throw new BadText(
          "columns %d and %d are both named %s: give --columns the number of one"
              .formatted(named[0] + 1, named[1] + 1, Text.excerpt(column)));
    }
    return named.length == 0 ? UNKNOWN : named[0];
  }
}
