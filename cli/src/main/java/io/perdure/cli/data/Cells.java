package io.perdure.cli.data;

import java.util.ArrayList;
import java.util.List;

/** Cuts a line into cells, and takes off the spaces and quotes that programs and people add. */
final class Cells {
  /** No separator is known. It ends every line, so it never occurs in one. */
  static final char NONE = '\n';

  private static final char END_OF_FILE_MARK = 0x1a;
  private static final String OPENING_QUOTES = "\"'\u201c\u2018\u201e";
  private static final String CLOSING_QUOTES = "\"'\u201d\u2019\u201c";

  private Cells() {}

  /**
   * The cells of a line, without the empty ones at its end. A blank line has none.
   *
   * @param wide whether the file may have columns of text. Quotes then count only in a cell that
   *     begins with one, so that {@code 5" disk} hides no separator.
   */
  static List<String> split(String line, char separator, boolean wide) {
    List<String> cells = new ArrayList<>(2);
    cut(line, separator, wide, cells);
    while (!cells.isEmpty() && cells.getLast().isEmpty()) {
      cells.removeLast();
    }
    return cells;
  }

  /** How many cells a line of a wide file has, with the empty ones at its end. */
  static int width(String line, char separator) {
    List<String> cells = new ArrayList<>();
    cut(line, separator, true, cells);
    return cells.size();
  }

  static boolean endsInQuotes(String line, char separator) {
    return line.indexOf('"') >= 0 && cut(line, separator, true, new ArrayList<>());
  }

  /** Adds a line's cells to a list, and tells whether the last one's quotes are still open. */
  private static boolean cut(String line, char separator, boolean wide, List<String> cells) {
    boolean begun = false;
    boolean hasQuotes = false;
    boolean quoted = false;
    int start = 0;
    for (int at = 0; at < line.length(); at++) {
      char c = line.charAt(at);
      if (c == separator && !quoted) {
        cells.add(unquote(line.substring(start, at)));
        start = at + 1;
        begun = false;
      } else if (!begun && !isSpace(c) && c != '=') {
        begun = true;
        hasQuotes = !wide || c == '"';
      }
      quoted ^= hasQuotes && c == '"';
    }
    cells.add(unquote(line.substring(start)));
    return quoted;
  }

  /**
   * The separator that a line uses, or {@link #NONE}. A comma comes last, since files with the
   * others use it inside numbers.
   */
  static char separator(String line) {
    if (line.indexOf(',') < 0 && line.indexOf(';') < 0 && line.indexOf('\t') < 0) {
      return NONE;
    }
    String outside = outsideQuotes(line);
    if (outside.contains(";")) {
      return ';';
    }
    if (outside.contains(",")) {
      // A tab next to a comma, or at an end of the line, is only padding.
      return split(outside, ',', false).stream().anyMatch(cell -> cell.contains("\t")) ? '\t' : ',';
    }
    return outside.stripTrailing().contains("\t") ? '\t' : NONE;
  }

  /** Returns the text with a quote in place of each character that is in quotes. */
  static String outsideQuotes(String text) {
    StringBuilder bare = new StringBuilder();
    boolean quoted = false;
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      quoted ^= c == '"';
      bare.append(quoted ? '"' : c);
    }
    return bare.toString();
  }

  /** Takes off spaces of every kind, invisible characters and byte-order marks. */
  static String strip(String text) {
    int end = text.length();
    while (end > 0 && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return stripStart(text.substring(0, end));
  }

  static String stripStart(String text) {
    int start = 0;
    while (start < text.length() && isSpace(text.charAt(start))) {
      start++;
    }
    return text.substring(start);
  }

  static boolean isSpace(char c) {
    if (c < 0x80) {
      return c == ' ' || c == '\t' || c == '\f' || c == END_OF_FILE_MARK;
    }
    return Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT;
  }

  /** Also reads {@code ="1"} and {@code '1}, with which a spreadsheet keeps all the digits. */
  static String unquote(String cell) {
    String text = strip(cell);
    if (text.length() < 2 || Character.isLetterOrDigit(text.charAt(0))) {
      return text;
    }
    if (isQuoted(text)) {
      text = strip(text.substring(1, text.length() - 1).replace("\"\"", "\""));
    }
    if (text.startsWith("=") && isQuoted(text.substring(1))) {
      return strip(text.substring(2, text.length() - 1));
    }
    return text.length() > 1 && text.startsWith("'") ? text.substring(1) : text;
  }

  private static boolean isQuoted(String text) {
    int kind = text.length() < 2 ? -1 : OPENING_QUOTES.indexOf(text.charAt(0));
    return kind >= 0 && text.charAt(text.length() - 1) == CLOSING_QUOTES.charAt(kind);
  }
}
