package io.perdure.cli.data;

import io.perdure.cli.data.CsvReader.Row;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Tells a header from a row, in a file whose rows may hold any text. A header shows itself by
 * naming the map's columns, or by having a word wherever the map has digits.
 */
final class TextHeadings {
  private static final int UNNAMED = -1;

  /** Such as "Amount (EUR)" and "col2", but hardly a UUID or a date with a slip in it. */
  private static final Pattern WORDS =
      Pattern.compile("\\p{L}[^\\d@]{0,60}+(\\d{1,4}+\\D{0,20}+)?");

  /** What a column is usually called. It never needs quotes. */
  private static final Pattern NAME = Pattern.compile("\\p{L}([\\p{L}_ ]{0,30}\\p{L})?");

  private final Layout layout;
  private final List<String> names;

  TextHeadings(Layout layout) {
    this.layout = layout;
    this.names = layout.names();
  }

  /** Whether a row may be a title or a comment, which it is if a header follows it. */
  static boolean couldBeTitle(Row row) {
    String first = row.cells().getFirst();
    return first.length() < Lines.LONGEST
        && (row.filled() == 1 || (first.startsWith("# ") && !row.quoted().get(0)));
  }

  /** Whether a row is a header beyond reasonable doubt. */
  boolean isHeader(Row row) {
    if (!row.hasWidth(names.size())) {
      return false;
    }
    List<String> cells = row.trimmed().subList(0, names.size());
    int[] digits = IntStream.range(0, names.size()).filter(layout::hasDigits).toArray();
    return (!isMarkedAsRow(row) && !isTaken(named(cells), UNNAMED))
        || (digits.length > 0 && IntStream.of(digits).allMatch(at -> isWords(at, cells.get(at))));
  }

  /** Whether only the user can tell if a row that is not {@link #isHeader} is a header. */
  boolean isDoubtful(Row row) {
    return couldBeHeader(row) && Headings.isKeyName(row.trimmed().getFirst());
  }

  /** Whether a row has words only, as both a header and an entry may. */
  boolean couldBeHeader(Row row) {
    return !isMarkedAsRow(row)
        && row.hasWidth(names.size())
        && row.trimmed().stream().limit(names.size()).allMatch(NAME.asMatchPredicate());
  }

  /** Whether an entry with these cells could be taken for a header, or be in doubt. */
  boolean couldMistake(List<String> cells) {
    Row bare = new Row(0, cells, new BitSet());
    return isHeader(bare) || isDoubtful(bare);
  }

  /**
   * Where each column of the map is, under a header with a cell for each. The columns that it does
   * not name take the other places, in their order.
   */
  int[] places(List<String> header) {
    int[] places = named(header);
    int place = 0;
    for (int column = 0; column < places.length; column++) {
      if (places[column] == UNNAMED) {
        while (isTaken(places, place)) {
          place++;
        }
        places[column] = place;
      }
    }
    return places;
  }

  /** A whole name, such as {@code value.user}, goes before one that is only its last word. */
  private int[] named(List<String> header) {
    int[] places = new int[names.size()];
    Arrays.fill(places, UNNAMED);
    assign(places, header, String::equals);
    assign(places, header, String::equalsIgnoreCase);
    assign(
        places,
        header,
        (name, cell) ->
            name.substring(name.lastIndexOf('.') + 1).equalsIgnoreCase(cell)
                && !Numbers.isNumeric(cell));
    return places;
  }

  private void assign(int[] places, List<String> header, BiPredicate<String, String> matches) {
    for (int column = 0; column < places.length; column++) {
      for (int place = 0; place < places.length && places[column] == UNNAMED; place++) {
        if (matches.test(names.get(column), header.get(place)) && !isTaken(places, place)) {
          places[column] = place;
        }
      }
    }
  }

  private static boolean isTaken(int[] places, int place) {
    return IntStream.of(places).anyMatch(taken -> taken == place);
  }

  /** {@link CsvWriter} quotes the first cell alone, where other programs quote all or none. */
  private static boolean isMarkedAsRow(Row row) {
    return row.quoted().get(0) && row.quoted().cardinality() < row.filled();
  }

  private boolean isWords(int column, String cell) {
    // A heading may be in a legacy code page.
    return WORDS.matcher(cell.replace(Decoding.SPOILT, 'x')).matches()
        && !Headings.standsForNoNumber(cell)
        && !layout.accepts(column, cell);
  }
}
