package io.perdure.lab.report;

import java.util.List;
import java.util.Locale;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One figure, as each run gave it. Arithmetic goes run by run, so it keeps the spread. */
record Runs(List<Double> values) {
  /**
   * Student's t for 95%, for two to ten runs. More runs take the last, which errs on the wide side.
   */
  private static final double[] STUDENT = {12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26};

  static Runs of(DoubleStream values) {
    return new Runs(values.boxed().toList());
  }

  static Runs geometricMean(List<Runs> figures) {
    return fold(figures, (a, b) -> a * b).map(product -> Math.pow(product, 1.0 / figures.size()));
  }

  static Runs fold(List<Runs> figures, DoubleBinaryOperator operator) {
    return figures.stream().reduce((a, b) -> a.with(b, operator)).orElseThrow();
  }

  Runs over(Runs divisor) {
    return with(divisor, (a, b) -> a / b);
  }

  Runs map(DoubleUnaryOperator operator) {
    return of(stream().map(operator));
  }

  DoubleStream stream() {
    return values.stream().mapToDouble(Double::doubleValue);
  }

  double mean() {
    return stream().average().orElseThrow();
  }

  /** The sample standard deviation; 0 for one run. */
  double deviation() {
    double mean = mean();
    double squares = stream().map(value -> (value - mean) * (value - mean)).sum();
    return Math.sqrt(squares / Math.max(1, values.size() - 1));
  }

  /** The two ends of the mean's 95% confidence interval. One run gives no bounds. */
  DoubleStream interval() {
    int runs = values.size();
    double margin =
        runs == 1
            ? Double.POSITIVE_INFINITY
            : STUDENT[Math.min(runs - 2, STUDENT.length - 1)] * deviation() / Math.sqrt(runs);
    return DoubleStream.of(mean() - margin, mean() + margin);
  }

  /** The mean, and the deviation if there is one. */
  String format(int decimals) {
    String number = "%,." + decimals + "f";
    return String.format(
        Locale.ROOT, deviation() == 0 ? number : number + " ± " + number, mean(), deviation());
  }

  private Runs with(Runs other, DoubleBinaryOperator operator) {
    return of(
        IntStream.range(0, values.size())
            .mapToDouble(run -> operator.applyAsDouble(values.get(run), other.values.get(run))));
  }
}
