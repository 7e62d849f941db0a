package io.perdure.cli.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.PerdureException;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Whatever the text, {@code load} gives the exact rows or a clear error. For a long run, set {@code
 * -Dperdure.loadFuzz.rounds} and {@code -Dperdure.loadFuzz.seed}.
 */
class LoadFuzzTest {
  private static final int ROUNDS = Integer.getInteger("perdure.loadFuzz.rounds", 1000);
  private static final long SEED = Long.getLong("perdure.loadFuzz.seed", 1);

  private static final List<Charset> CHARSETS =
      Stream.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")
          .map(Charset::forName)
          .toList();
  private static final List<String> SPOILT =
      List.of("1.5E+12", "2.5", "\"1,5\"", "12x", "1 000", "9223372036854775808", "#N/A", "--1");
  private static final String NOISE = "019-+.,;\t\"' \r\neE#=x\0\u00a0\u2212\ufeff\ud800";
  private static final Pattern NUMBER = Pattern.compile("-?\\p{Nd}+");
  private static final Pattern ROW_CHARACTERS =
      Pattern.compile("[-+\\p{Nd},;\\p{Z}\\p{Cf}\\t\\f\\x1a\"'=\\u2018-\\u201e]*");

  private final Random random = new Random(SEED);

  @Test
  void everyDialectGivesItsRows() throws IOException {
    for (int round = 0; round < ROUNDS; round++) {
      Sheet sheet = new Sheet(null);
      assertThat(Reading.of(encode(sheet.text)).rows()).as(sheet.text).isEqualTo(sheet.rows);
    }
  }

  @Test
  void aSpoiltCellIsReportedWithItsLine() {
    for (int round = 0; round < ROUNDS; round++) {
      Sheet sheet = new Sheet(pick(SPOILT));
      assertThatThrownBy(() -> Reading.of(encode(sheet.text)), "%s", sheet.text)
          .isInstanceOf(PerdureException.class)
          .hasMessageStartingWith("file, line " + sheet.spoiltLine + ": ");
    }
  }

  @Test
  void damagedTextGivesAnErrorOrTheNumbersThatItShows() throws IOException {
    int read = 0;
    for (int round = 0; round < ROUNDS; round++) {
      Charset charset = pick(CHARSETS);
      byte[] bytes = damage(new Sheet(null).text, charset);
      String text = new String(bytes, charset);
      Reading reading;
      try {
        reading = Reading.of(bytes);
      } catch (PerdureException e) {
        assertThat(e.getMessage())
            .matches("(?s)file(, line \\d+)?: .{20,400} \\(nothing was inserted\\)");
        continue;
      }
      assertThat(reading.rows()).as(text).isEqualTo(rowsShown(text, reading.notes()));
      read++;
    }
    assertThat(read).isBetween(ROUNDS / 20, ROUNDS - ROUNDS / 20);
  }

  /** Knows nothing of cells: each line that was not reported as skipped is just its numbers. */
  private static List<String> rowsShown(String text, List<String> notes) {
    List<String> lines = text.replace('\u2212', '-').lines().toList();
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).replaceAll("(?<=\\p{Nd})\\.0(?!\\p{Nd})", "");
      String skipped = "skipped line " + (i + 1) + ",";
      if (line.toLowerCase(Locale.ROOT).contains("sep=")
          || notes.stream().anyMatch(note -> note.startsWith(skipped))) {
        assertThat(rows).as("rows above a heading in %s", text).isEmpty();
        continue;
      }
      assertThat(line).matches(ROW_CHARACTERS);
      List<BigInteger> numbers =
          NUMBER.matcher(line).results().map(match -> new BigInteger(match.group())).toList();
      assertThat(numbers).hasSizeLessThan(3);
      if (!numbers.isEmpty()) {
        rows.add(numbers.getFirst() + "," + (numbers.size() == 2 ? numbers.getLast() : "0"));
      }
    }
    return rows;
  }

  /**
   * Changes characters or bytes, or cuts the file short, and keeps the mark that it starts with.
   */
  private byte[] damage(String text, Charset charset) {
    StringBuilder chars = new StringBuilder(text);
    for (int edits = random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(chars.length() + 1);
      String noise = String.valueOf(NOISE.charAt(random.nextInt(NOISE.length())));
      chars.replace(at, at + random.nextInt(2), pick(List.of(noise, noise, "")));
    }
    String start = "\ufeff ";
    byte[] bytes = (start + "\n" + chars).getBytes(charset);
    int at = random.nextInt(start.getBytes(charset).length, bytes.length);
    if (random.nextInt(3) == 0) {
      bytes[at] = (byte) random.nextInt();
    }
    return random.nextInt(5) == 0 ? Arrays.copyOf(bytes, at) : bytes;
  }

  private byte[] encode(String text) {
    return (pick(List.of("", "\ufeff")) + text).getBytes(pick(CHARSETS));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Random rows, saved in a random dialect. */
  private final class Sheet {
    final List<String> rows = new ArrayList<>();
    final String text;
    int spoiltLine;

    /** With {@code spoilt} in place of one number, unless that is null. */
    Sheet(String spoilt) {
      String separator = pick(List.of(",", ";", "\t"));
      String tail = separator.repeat(random.nextInt(3));
      boolean pairs = random.nextBoolean();
      List<String> lines = new ArrayList<>();
      sometimes(lines, "sep=" + separator);
      sometimes(lines, "Orders of March 2024" + tail);
      sometimes(lines, cell("id") + (pairs ? separator + cell("amount") : "") + tail);
      int count = 1 + random.nextInt(6);
      int spoiltRow = spoilt == null ? -1 : random.nextInt(count);
      for (int row = 0; row < count; row++) {
        sometimes(lines, tail);
        long key = number();
        long value = pairs ? number() : 0;
        String[] cells = {cell(key), pairs ? cell(value) : ""};
        if (row == spoiltRow) {
          cells[pairs ? random.nextInt(2) : 0] = spoilt;
          spoiltLine = lines.size() + 1;
        }
        lines.add(cells[0] + (pairs ? separator + cells[1] : "") + tail);
        rows.add(key + "," + value);
      }
      String ending = pick(List.of("\n", "\r\n", "\r"));
      text = String.join(ending, lines) + ending.repeat(random.nextInt(3));
    }

    private void sometimes(List<String> lines, String line) {
      if (random.nextInt(3) == 0) {
        lines.add(line);
      }
    }

    private long number() {
      return random.nextInt(8) == 0
          ? pick(List.of(0L, Long.MIN_VALUE, Long.MAX_VALUE))
          : random.nextLong() >> random.nextInt(Long.SIZE);
    }

    private String cell(Object content) {
      List<String> pads = List.of("", "", "", " ", "\u00a0");
      String quote = pick(List.of("", "", "\""));
      return pick(pads) + quote + content + quote + pick(pads);
    }
  }
}
