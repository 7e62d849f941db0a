package io.perdure.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class RoundsTest {
  private final List<String> order = new ArrayList<>();

  @Test
  void alternatesAndTakesRatiosWithinEachRound() throws InterruptedException {
    Trial ours = trial("ours", 2, 9, 4);
    Trial peer = trial("peer", 1, 3, 8);
    run(ours, peer, trial("shown", 5).once());

    assertThat(order).containsExactly("ours", "peer", "shown", "peer", "ours", "ours", "peer");
    double[] ratios = Statistics.ratios(ours.figures(Trial.SCORE), peer.figures(Trial.SCORE));
    assertThat(Markdown.spread(ratios, "×")).isEqualTo("2.0× (0.5–3.0)");
    assertThat(PerformanceTarget.atLeast(2).verdict(ratios)).isEqualTo("met");
    assertThat(PerformanceTarget.atLeast(2.1).verdict(ratios)).contains("missed");
    assertThat(PerformanceTarget.atMost(1.9).verdict(ratios)).contains("missed");
  }

  @Test
  void givesNoFigureOrVerdictForAPeerThatFailsOrIsMissing() throws InterruptedException {
    Trial failing = trial("failing", 1);
    Trial missing = Trial.missing("missing", "no path");
    run(trial("ours", 1, 1, 1), failing, missing);

    assertThat(order).containsExactly("ours", "failing", "failing", "ours", "ours");
    assertThat(Markdown.figure(failing, Trial.SCORE)).isEqualTo("failed: broke");
    assertThat(Markdown.figure(missing, Trial.SCORE)).isEqualTo("not run: no path");
    assertThat(failing.hasFailed()).isTrue();
    assertThat(missing.hasFailed()).isFalse();
    assertThat(PerformanceTarget.atLeast(1).verdict(failing.figures(Trial.SCORE))).isEmpty();
  }

  @Test
  void leavesOutThePeersThatRunOnceButNeverPerdure() {
    Trial ours = trial("ours").once();
    Trial peer = trial("peer");
    Cell cell = new Cell(Map.of(), List.of(ours, peer, trial("shown").once()));

    assertThat(cell.withMainPeers().trials()).containsExactly(ours, peer);
  }

  @Test
  void takesAGeometricMeanOnlyOfRoundsThatEveryCellHas() {
    assertThat(Statistics.geometricMeans(List.of(new double[] {2, 1, 7}, new double[] {8, 9})))
        .containsExactly(new double[] {4, 3}, within(1e-9));
    assertThat(Statistics.geometricMeans(List.of(new double[] {2}, new double[0]))).isEmpty();
  }

  private static void run(Trial... trials) throws InterruptedException {
    Rounds.run(List.of(new Cell(Map.of(), List.of(trials))), 3, true, _ -> {});
  }

  /** Gives these scores, and then fails. */
  private Trial trial(String name, double... scores) {
    PrimitiveIterator.OfDouble next = DoubleStream.of(scores).iterator();
    return new Trial(
        name,
        () -> {
          order.add(name);
          if (!next.hasNext()) {
            throw new IOException("broke");
          }
          return Map.of(Trial.SCORE, next.nextDouble());
        });
  }
}
