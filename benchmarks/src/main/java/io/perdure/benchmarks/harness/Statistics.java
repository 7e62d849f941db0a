package io.perdure.benchmarks.harness;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Arithmetic on series that hold one figure for each round, as far as they go. */
public final class Statistics {
  private Statistics() {}

  public static double median(double[] rounds) {
    return StatUtils.percentile(rounds, 50);
  }

  /** The quotient in each round that both series have. */
  public static double[] ratios(double[] ours, double[] theirs) {
    return IntStream.range(0, Math.min(ours.length, theirs.length))
        .mapToDouble(round -> ours[round] / theirs[round])
        .toArray();
  }

  /** The geometric mean across the series, in each round that all of them have. */
  public static double[] geometricMeans(List<double[]> series) {
    int rounds = series.stream().mapToInt(one -> one.length).min().orElse(0);
    double[] means = new double[rounds];
    Arrays.setAll(
        means,
        round -> StatUtils.geometricMean(series.stream().mapToDouble(one -> one[round]).toArray()));
    return means;
  }
}
