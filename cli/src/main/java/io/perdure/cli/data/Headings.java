package io.perdure.cli.data;

import io.perdure.terminal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The lines above a file's first row: Excel's {@code sep=} line, titles, comments, and a header
 * that names the columns. A line that could as well be a spoilt row is not taken for one of these,
 * so it is reported and not lost.
 */
final class Headings {
  /** More lines of text than this are not the top of a table. */
  static final int MOST = 20;

  private static final Pattern DECLARATION =
      Pattern.compile("(?i)\ufeff?\"?sep=([,;\t|])\"?[,;\t ]*");
  private static final Pattern COMMENT = Pattern.compile("(#|//)\\h.*");
  private static final Pattern KEY_NAME = Pattern.compile("(?i)(key|id)s?");
  private static final Pattern DIGIT_FIRST = Pattern.compile("[^\\p{L}\\p{N}]*+\\p{N}");

  /** Such as "about 7". A title starts with a capital, or its number is a year. */
  private static final Pattern WORD_THEN_NUMBER =
      Pattern.compile("\\p{Ll}++[.:]?\\h++(?!(19|20)\\d\\d$)[-+]?\\d[\\d.,]*+");

  /** What programs write where a number is missing. */
  private static final Pattern NO_NUMBER =
      Pattern.compile(
          "(?i)[-+]?(nan|inf|infinity)|#?n/?a|<na>|null|none|nil|undefined|\\\\N|#[A-Z/0]+[!?]|[-?]");

  private final @Nullable Columns columns;
  private final List<String> notes = new ArrayList<>();
  private char declared = Cells.NONE;
  private int count;
  private boolean inQuotes;

  // Of the last heading.
  private List<String> names = List.of();
  private char between = Cells.NONE;
  private long lastLine;
  private boolean header;
  private int width;

  /** The columns are null unless the user has chosen some. */
  Headings(@Nullable Columns columns) {
    this.columns = columns;
  }

  /** Takes in a {@code sep=} line, and tells whether this is one. */
  boolean takeDeclaration(String line) {
    Matcher declaration = DECLARATION.matcher(line);
    if (!declaration.matches()) {
      return false;
    }
    declared = declaration.group(1).charAt(0);
    return true;
  }

  /** Takes in a line that is not blank, and tells whether it is a heading. */
  boolean take(long number, String line, List<String> cells, char separator) {
    String text = Cells.strip(line);
    boolean comment = COMMENT.matcher(text).matches();
    boolean namesKey = !comment && cells.stream().anyMatch(Headings::isKeyName);
    boolean belowHeader = header && number == lastLine + 1 && !namesKey;
    boolean chosen = !comment && columns != null && columns.findNames(cells);
    boolean row =
        !chosen && (count >= MOST || (!comment && (belowHeader || couldBeRow(line, cells))));
    // The columns that were not chosen may hold anything.
    if ((!row || columns == null) && line.chars().anyMatch(Headings::isBinary)) {
      throw new BadText("it has control characters, so this is not text: save the rows as CSV");
    }
    if (row) {
      return false;
    }
    count++;
    inQuotes ^= line.chars().filter(c -> c == '"').count() % 2 == 1;
    names = comment ? List.of() : cells;
    if (columns != null) {
      columns.findNamesAgain(names);
    }
    between = separator;
    lastLine = number;
    boolean prose = line.contains(separator + " ");
    boolean several = !prose && names.stream().filter(name -> !name.isEmpty()).count() > 1;
    header = chosen || (!inQuotes && (namesKey || several));
    width = header ? Cells.width(line, separator) : 0;
    notes.add(skipped(number, text));
    return true;
  }

  /** The note on one heading. */
  static String skipped(long line, String text) {
    return "skipped line " + line + ", a heading: " + Text.excerpt(text);
  }

  static boolean isKeyName(String cell) {
    return KEY_NAME.matcher(cell).matches();
  }

  static boolean standsForNoNumber(String cell) {
    return NO_NUMBER.matcher(cell).matches();
  }

  /** What was skipped, a line each. */
  List<String> notes() {
    return notes;
  }

  /** The separator that the file declares, or that its header uses; else {@link Cells#NONE}. */
  char separator() {
    return declared == Cells.NONE && namesTwoColumns() ? between : declared;
  }

  /** The separator of the {@code sep=} line, or {@link Cells#NONE}. */
  char declared() {
    return declared;
  }

  boolean isEmpty() {
    return count == 0;
  }

  /** Whether they end in a header, as an export of an empty table does. */
  boolean endInHeader() {
    return header;
  }

  /** How many cells the header has, or 0 if there is none. */
  int width() {
    return width;
  }

  /** The cells of the last heading. */
  List<String> names() {
    return names;
  }

  boolean namesTwoColumns() {
    return header && names.size() > 1;
  }

  boolean namesKeyAlone() {
    return header && names.size() == 1;
  }

  boolean namesKeySecond() {
    return names.size() == 2 && names.getLast().equalsIgnoreCase("key") && !hasRowNumbers();
  }

  /** Pandas and R write the row numbers first, in a column without a name. */
  boolean hasRowNumbers() {
    return names.size() == 2 && names.getFirst().isEmpty();
  }

  /** A row of a wider file may begin with text, and hold any separator in it. */
  private boolean couldBeRow(String line, List<String> cells) {
    if (columns == null || !columns.areKnown()) {
      return couldBeRow(cells);
    }
    return couldBeRow(columns.pick(cells))
        || Stream.of(Separator.values())
            .flatMap(separator -> Cells.split(line, separator.symbol, true).stream())
            .anyMatch(Numbers::isNumeric);
  }

  private static boolean couldBeRow(List<String> cells) {
    // Letters of a legacy code page come as a run of unreadable characters.
    String first = cells.getFirst().replace(String.valueOf(Decoding.UNREADABLE).repeat(2), "xx");
    boolean mostlyDigits =
        first.chars().filter(Character::isDigit).count()
            > first.chars().filter(Character::isLetter).count();
    return DIGIT_FIRST.matcher(first).lookingAt()
        || (mostlyDigits && !first.contains(" "))
        || WORD_THEN_NUMBER.matcher(first).matches()
        || standsForNoNumber(first)
        || (cells.size() > 1 && Numbers.isNumeric(cells.get(1)));
  }

  private static boolean isBinary(int c) {
    return Character.isISOControl(c) && !Cells.isSpace((char) c);
  }
}
