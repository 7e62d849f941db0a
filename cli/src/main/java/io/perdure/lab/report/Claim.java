package io.perdure.lab.report;

import java.util.Comparator;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;

/**
 * Something that the paper says, as a test of a measured figure.
 *
 * @param rule says in words what the figure is, and what is asked of it
 */
record Claim(String statement, String rule, String figure, Verdict verdict) {
  /** From the best outcome for the paper to the worst. */
  enum Verdict {
    AGREES("agrees"),
    UNCLEAR("cannot tell"),
    DIFFERS("differs");

    private final String words;

    Verdict(String words) {
      this.words = words;
    }

    private static Verdict of(DoubleStream values, DoublePredicate holds) {
      List<Boolean> outcomes = values.mapToObj(holds::test).distinct().toList();
      if (outcomes.size() > 1) {
        return UNCLEAR;
      }
      return outcomes.getFirst() ? AGREES : DIFFERS;
    }

    @Override
    public String toString() {
      return words;
    }
  }

  /** Has a verdict if all runs fall on one side of the threshold. */
  static Claim inEveryRun(
      String statement, String rule, Runs figure, int decimals, DoublePredicate holds) {
    return new Claim(statement, rule, figure.format(decimals), Verdict.of(figure.stream(), holds));
  }

  /**
   * Has a verdict if the ratio's whole confidence interval falls on one side of the threshold. That
   * all runs do is too little: for two equally fast lists, three runs do so one time in four.
   */
  static Claim ofThroughput(String statement, String rule, Runs ratio, DoublePredicate holds) {
    return new Claim(statement, rule, ratio.format(2), Verdict.of(ratio.interval(), holds));
  }

  /** Asks that each ratio of throughput is above 1, and gives the one with the worst verdict. */
  static Claim faster(String statement, String rule, List<Runs> ratios) {
    return ratios.stream()
        .sorted(Comparator.comparingDouble(Runs::mean))
        .map(ratio -> ofThroughput(statement, rule, ratio, value -> value > 1))
        .reduce((worst, next) -> next.verdict.compareTo(worst.verdict) > 0 ? next : worst)
        .orElseThrow();
  }
}
