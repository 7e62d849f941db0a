package io.perdure.cli.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LinesTest {
  @Test
  void agreesWithTheJdkHoweverTheTextArrives() throws IOException {
    Random random = new Random(1);
    List<String> pieces = List.of("\r", "\n", "\r\n", "ab", "x".repeat(Lines.LONGEST / 2));
    for (int round = 0; round < 40; round++) {
      StringBuilder text = new StringBuilder();
      random.ints(20, 0, pieces.size()).forEach(piece -> text.append(pieces.get(piece)));
      Lines lines =
          new Lines(
              new StringReader(text.toString()) {
                @Override
                public int read(char[] buffer, int offset, int length) throws IOException {
                  return super.read(buffer, offset, Math.min(length, 1 << random.nextInt(18)));
                }
              });
      List<Integer> expected =
          text.toString().lines().map(s -> s.length() > Lines.LONGEST ? -1 : s.length()).toList();
      assertThat(lengths(lines)).isEqualTo(expected);
      assertThat(lines.number()).isEqualTo(expected.size());
    }
  }

  /** With -1 for a line that is too long. */
  private static List<Integer> lengths(Lines lines) throws IOException {
    List<Integer> lengths = new ArrayList<>();
    while (true) {
      try {
        String line = lines.next();
        if (line == null) {
          return lengths;
        }
        lengths.add(line.length());
      } catch (BadText e) {
        lengths.add(-1);
      }
    }
  }
}
