package io.perdure.lab.report;

import java.util.List;
import java.util.stream.Stream;

/**
 * One of the paper's findings, and what this run says about it.
 *
 * @param summary what the paper concludes
 */
record Lesson(String title, String summary, List<Claim> claims, Grid evidence) {
  /** A table of text. */
  record Grid(String caption, List<String> headings, List<List<String>> rows) {
    static List<String> row(Object first, Stream<String> rest) {
      return Stream.concat(Stream.of(first.toString()), rest).toList();
    }
  }
}
