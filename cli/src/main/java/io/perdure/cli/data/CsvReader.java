package io.perdure.cli.data;

import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts text into rows of cells, as RFC 4180 has them. Unlike {@link Lines} and {@link Cells}, which
 * are for numbers, it keeps every character of a cell, and a row may be as long as a value.
 */
final class CsvReader {
  /** The longest value has 16 MiB, and each byte takes up to two characters. */
  private static final int LONGEST_ROW = 40 << 20;

  private static final int END = -1;

  /**
   * A row.
   *
   * @param line the number of the line on which it begins
   * @param cells its cells, of which there is at least one
   * @param quoted which of them were in quotes
   */
  record Row(long line, List<String> cells, BitSet quoted) {
    /** The number of cells, less those at the end with which a spreadsheet pads a row. */
    int filled() {
      int count = cells.size();
      while (count > 0 && cells.get(count - 1).isEmpty() && !quoted.get(count - 1)) {
        count--;
      }
      return count;
    }

    boolean isBlank() {
      return filled() == 0
          || (cells.size() == 1 && trimmed().getFirst().isEmpty() && !quoted.get(0));
    }

    /** Whether it has so many cells, with or without padding. */
    boolean hasWidth(int width) {
      return filled() <= width && width <= cells.size();
    }

    /** The row of the cells at these places. One that it lacks is empty. */
    Row pick(int[] places) {
      Row picked = new Row(line, new ArrayList<>(), new BitSet());
      for (int place : places) {
        picked.quoted.set(picked.cells.size(), quoted.get(place));
        picked.cells.add(place < cells.size() ? cells.get(place) : "");
      }
      return picked;
    }

    /** The cells, without the spaces around those that were not in quotes. */
    List<String> trimmed() {
      List<String> trimmed = new ArrayList<>();
      for (String cell : cells) {
        trimmed.add(quoted.get(trimmed.size()) ? cell : Cells.strip(cell));
      }
      return trimmed;
    }
  }

  private final Reader in;
  private final char[] buffer = new char[Lines.LONGEST];
  private int start;
  private int end;
  private boolean ended;
  private boolean afterReturn;
  private long line = 1;
  private long rowLine = 1;
  private int rowLength;

  CsvReader(Reader in) {
    this.in = in;
  }

  /** The line on which the row begins that was read last, or that could not be read. */
  long line() {
    return rowLine;
  }

  /** Returns the text that comes next, up to the length of a long line, and leaves it unread. */
  String sample() throws IOException {
    fill();
    return new String(buffer, start, end - start);
  }

  /** Passes over a byte-order mark, if one comes next. */
  void skipMark() throws IOException {
    take('\ufeff');
  }

  /** Passes over a line, whatever quotes it has, and tells whether there was one. */
  boolean skipLine() throws IOException {
    beginRow();
    boolean any = peek() != END;
    while (!endsLine(peek())) {
      take();
    }
    takeLineEnd();
    rowLine = line;
    return any;
  }

  /** Returns the next row, or null at the end. */
  @Nullable Row next(char separator) throws IOException {
    if (peek() == END) {
      return null;
    }
    beginRow();
    Row row = new Row(line, new ArrayList<>(), new BitSet());
    do {
      readCell(row, separator);
    } while (take(separator));
    takeLineEnd();
    return row;
  }

  private void readCell(Row row, char separator) throws IOException {
    if (row.cells.size() == Lines.LONGEST) {
      throw new BadText("the row has over " + Lines.LONGEST + " cells: put each on its own line");
    }
    StringBuilder cell = new StringBuilder();
    while (take(' ')) {
      cell.append(' ');
    }
    boolean quoted = take('"');
    row.quoted.set(row.cells.size(), quoted);
    row.cells.add(quoted ? restInQuotes(separator) : rest(cell, separator));
  }

  private String rest(StringBuilder cell, char separator) throws IOException {
    while (peek() != separator && !endsLine(peek())) {
      if (peek() == 0) {
        throw new BadText("it has control characters, so this is not text: save the rows as CSV");
      }
      cell.append(take());
    }
    return cell.toString();
  }

  private String restInQuotes(char separator) throws IOException {
    StringBuilder cell = new StringBuilder();
    // A quote ends the cell unless another follows it.
    while (!take('"') || peek() == '"') {
      if (peek() == END) {
        throw new BadText("a cell begins with a quote that does not end: close it, or remove it");
      }
      cell.append(take());
    }
    while (peek() == ' ') {
      take();
    }
    if (peek() != separator && !endsLine(peek())) {
      throw new BadText(
          "a cell goes on after its closing quote: put quotes around all of it, and double those"
              + " inside");
    }
    return cell.toString();
  }

  private void beginRow() {
    rowLine = line;
    rowLength = 0;
  }

  private static boolean endsLine(int c) {
    return c == '\n' || c == '\r' || c == END;
  }

  private void takeLineEnd() throws IOException {
    take('\r');
    take('\n');
  }

  private boolean take(char wanted) throws IOException {
    boolean found = peek() == wanted;
    if (found) {
      take();
    }
    return found;
  }

  /** Takes the character that {@link #peek} has shown. */
  private char take() {
    if (++rowLength > LONGEST_ROW) {
      throw new BadText(
          "the row has over %d characters: look for a quote that does not end"
              .formatted(LONGEST_ROW));
    }
    char c = buffer[start++];
    line += c == '\r' || (c == '\n' && !afterReturn) ? 1 : 0;
    afterReturn = c == '\r';
    return c;
  }

  private int peek() throws IOException {
    if (start == end) {
      fill();
    }
    return start == end ? END : buffer[start];
  }

  private void fill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    while (!ended && end < buffer.length) {
      int read = in.read(buffer, end, buffer.length - end);
      ended = read < 0;
      end += Math.max(read, 0);
    }
  }
}
