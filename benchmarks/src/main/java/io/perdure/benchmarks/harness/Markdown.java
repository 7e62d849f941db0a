package io.perdure.benchmarks.harness;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** A section of the report: a heading, a few words and a table. */
public final class Markdown {
  private static final MathContext DIGITS = new MathContext(3);

  private final StringBuilder text = new StringBuilder();

  /** The columns are the parameters of the suite's cells, then the others. */
  public Markdown(String heading, String caption, List<Cell> cells, String... columns) {
    text.append("### ").append(heading).append("\n\n").append(caption).append("\n\n");
    Collection<String> parameters = cells.getFirst().parameters().keySet();
    row(parameters, columns);
    row(Collections.nCopies(parameters.size() + columns.length, "---"));
  }

  /** Adds a row. */
  public void row(Collection<String> first, String... rest) {
    text.append(
        Stream.concat(first.stream(), Stream.of(rest))
            .map(entry -> entry.replace("|", "\\|").replace('\n', ' '))
            .collect(joining(" | ", "| ", " |\n")));
  }

  /** A trial's figure with its spread, or why there is none. */
  public static String figure(Trial trial, String name) {
    String absence = trial.absence();
    return absence != null ? absence : spread(trial.figures(name), "");
  }

  /** The median, with the least and the greatest if there are several. */
  public static String spread(double[] rounds, String unit) {
    if (rounds.length == 0) {
      return "";
    }
    String median = number(Statistics.median(rounds)) + unit;
    return rounds.length == 1
        ? median
        : "%s (%s–%s)"
            .formatted(median, number(StatUtils.min(rounds)), number(StatUtils.max(rounds)));
  }

  static String summary(Map<String, Double> figures) {
    return figures.entrySet().stream()
        .map(figure -> figure.getKey() + " " + number(figure.getValue()))
        .collect(joining(", "));
  }

  private static String number(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).round(DIGITS).toPlainString()
        : String.valueOf(value);
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
