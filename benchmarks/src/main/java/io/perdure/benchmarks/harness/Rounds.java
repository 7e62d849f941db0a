package io.perdure.benchmarks.harness;

import java.util.List;
import java.util.function.Consumer;

/**
 * Runs cells in rounds. A cell's contenders run back to back, so that a ratio compares like
 * conditions, and in the opposite order each round, so that a drift favours none.
 */
public final class Rounds {
  private Rounds() {}

  /** Runs the trials, and tells {@code progress} of each result. */
  public static void run(List<Cell> cells, int rounds, boolean withPeers, Consumer<String> progress)
      throws InterruptedException {
    for (int round = 1; round <= rounds; round++) {
      for (Cell cell : cells) {
        List<Trial> trials = withPeers ? cell.trials() : List.of(cell.ours());
        for (Trial trial : round % 2 == 1 ? trials : trials.reversed()) {
          if (trial.isDue()) {
            progress.accept(
                "%d/%d %s %s: %s"
                    .formatted(round, rounds, cell.label(), trial.contender(), trial.run()));
          }
        }
      }
    }
  }
}
