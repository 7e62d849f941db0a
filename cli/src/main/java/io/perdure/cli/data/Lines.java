package io.perdure.cli.data;

import java.io.IOException;
import java.io.Reader;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lines that end in LF, CRLF or CR, in bounded memory. It never waits for what follows a line, so
 * it can hold a conversation.
 */
final class Lines {
  /** Room for a spreadsheet's 16,384 columns, empty and quoted. */
  static final int LONGEST = 1 << 16;

  private static final Pattern INSIDE_QUOTES = Pattern.compile("[^\"]*+(?:\"\"[^\"]*+)*+");
  private static final Pattern END_OF_QUOTES = Pattern.compile(INSIDE_QUOTES + "\"\\h*($|[,;\t|])");

  private final Reader in;
  private final char[] buffer = new char[2 * LONGEST];
  private int start;
  private int end;
  private long number;
  private boolean afterReturn;
  private boolean inLongLine;

  Lines(Reader in) {
    this.in = in;
  }

  /** The number of the last line, from 1. */
  long number() {
    return number;
  }

  /**
   * Returns the next line, or null at the end.
   *
   * @throws BadText as soon as a line is too long; the next call goes on after that line
   */
  @Nullable String next() throws IOException {
    for (int at = start; ; at++) {
      if (at == end) {
        int length = end - start;
        if (!fill()) {
          return length == 0 ? null : take(end, end);
        }
        at = length;
      }
      char c = buffer[at];
      boolean ends = c == '\n' || c == '\r';
      boolean secondHalf = afterReturn && c == '\n';
      afterReturn = c == '\r';
      if (secondHalf || inLongLine) {
        inLongLine &= !ends;
        start = at + 1;
      } else if (ends) {
        return take(at, at + 1);
      } else if (at - start == LONGEST) {
        inLongLine = true;
        start = at + 1;
        number++;
        throw new BadText("the line has over " + LONGEST + " characters: put each row on its own");
      }
    }
  }

  /**
   * Returns the line that was read last, joined with those that a quoted cell of it runs on to.
   *
   * @param separator tells the separator of a line
   */
  String closeQuotes(String line, Function<String, Character> separator) throws IOException {
    StringBuilder row = new StringBuilder(line);
    for (boolean open = Cells.endsInQuotes(line, separator.apply(line)); open; ) {
      String more = row.length() < LONGEST ? next() : null;
      boolean inside = more != null && INSIDE_QUOTES.matcher(more).matches();
      if (!inside && (more == null || !END_OF_QUOTES.matcher(more).lookingAt())) {
        throw new BadText("a cell begins with a quote that does not end: close it, or remove it");
      }
      row.append(' ').append(more);
      open = inside || Cells.endsInQuotes(row.toString(), separator.apply(row.toString()));
    }
    return row.toString();
  }

  private String take(int lineEnd, int next) {
    String line = new String(buffer, start, lineEnd - start);
    start = next;
    number++;
    return line;
  }

  /** Moves the unfinished line to the front, and reads more after it. */
  private boolean fill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    int read = in.read(buffer, end, buffer.length - end);
    end += Math.max(read, 0);
    return read > 0;
  }
}
