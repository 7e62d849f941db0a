package io.perdure.cli.data;

import io.perdure.terminal.Formulas;
import io.perdure.terminal.Text;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/**
 * Prints rows of text as CSV that {@link TextReader} reads back exactly.
 *
 * <p>That reader has to guess the separator and the headings of people's files. So in a row that
 * could mislead it, the first cell is put in quotes even if it needs none. That changes nothing for
 * other readers of CSV, but it shows the separator, and no program writes a header so.
 */
final class CsvWriter {
  private final PrintWriter out;
  private final Layout layout;
  private final TextHeadings headings;
  private final char separator;
  private final boolean escapeFormulas;
  private final boolean toTerminal;
  private long rows;

  CsvWriter(
      PrintWriter out, Layout layout, char separator, boolean escapeFormulas, boolean toTerminal) {
    this.out = out;
    this.layout = layout;
    this.headings = new TextHeadings(layout);
    this.separator = separator;
    this.escapeFormulas = escapeFormulas;
    this.toTerminal = toTerminal;
  }

  void printHeader() {
    out.print(join(layout.names().stream().map(this::safe).toList(), false));
  }

  void print(List<String> cells) {
    List<String> shown = new ArrayList<>();
    for (String cell : cells) {
      boolean number = escapeFormulas && layout.isNumber(shown.size()) && Numbers.isNumeric(cell);
      shown.add(number ? cell : safe(cell));
    }
    String line = join(shown, false);
    boolean misleads =
        (rows == 0 && TextReader.wouldMislead(line))
            || (rows <= Headings.MOST && headings.couldMistake(shown));
    out.print(misleads ? join(shown, true) : line);
    rows++;
  }

  private String safe(String cell) {
    String text = escapeFormulas ? Formulas.escape(cell) : cell;
    return toTerminal ? Text.printable(text) : text;
  }

  private String join(List<String> cells, boolean quoteFirst) {
    StringJoiner line = new StringJoiner(String.valueOf(separator), "", "\n");
    for (int at = 0; at < cells.size(); at++) {
      String cell = cells.get(at);
      boolean quote = (at == 0 && (quoteFirst || cell.isEmpty())) || needsQuotes(cell);
      line.add(quote ? '"' + cell.replace("\"", "\"\"") + '"' : cell);
    }
    return line.toString();
  }

  /** Quotes also keep a cell from looking like a comment, and its spaces from being trimmed. */
  private boolean needsQuotes(String cell) {
    if (cell.isEmpty()) {
      return false;
    }
    // A spreadsheet may split at another separator too, and find a formula after that.
    String special = "\"\r\n\0" + (escapeFormulas ? ",;\t" : separator);
    return cell.charAt(0) <= '#'
        || cell.charAt(cell.length() - 1) <= ' '
        || special.chars().anyMatch(c -> cell.indexOf(c) >= 0);
  }
}
