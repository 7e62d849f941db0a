package io.perdure.benchmarks.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One contender in one cell, and the figures that it has given so far, a set for each round. */
public final class Trial {
  /** The name of the figure, where a trial gives just one. */
  public static final String SCORE = "score";

  /** Measures once, in a process of its own, and returns the figures by name. */
  public interface Measurement {
    Map<String, Double> take() throws IOException, InterruptedException;
  }

  private final String contender;
  private final Measurement measurement;
  private final List<Map<String, Double>> rounds = new ArrayList<>();
  private int mostRounds = Integer.MAX_VALUE;
  private @Nullable String absence;
  private boolean failed;

  public Trial(String contender, Measurement measurement) {
    this.contender = contender;
    this.measurement = measurement;
  }

  /** A contender that is not there to be run. */
  public static Trial missing(String contender, String reason) {
    Trial trial = new Trial(contender, Map::of);
    trial.absence = "not run: " + reason;
    return trial;
  }

  /** Keeps this trial to the first round, to save time where no ratio rests on it. */
  public Trial once() {
    mostRounds = 1;
    return this;
  }

  public String contender() {
    return contender;
  }

  /** One figure from each round. */
  public double[] figures(String name) {
    return rounds.stream()
        .filter(round -> round.containsKey(name))
        .mapToDouble(round -> round.getOrDefault(name, Double.NaN))
        .toArray();
  }

  /** Why it has no figures, if it is missing or has failed. */
  public @Nullable String absence() {
    return absence;
  }

  public boolean hasFailed() {
    return failed;
  }

  boolean runsOnce() {
    return mostRounds == 1;
  }

  boolean isDue() {
    return absence == null && rounds.size() < mostRounds;
  }

  /** Measures one more round, and returns a line on it. A failure voids the earlier rounds too. */
  String run() throws InterruptedException {
    try {
      Map<String, Double> figures = measurement.take();
      rounds.add(figures);
      return Markdown.summary(figures);
    } catch (IOException e) {
      rounds.clear();
      failed = true;
      absence = "failed: " + e.getMessage();
      return absence;
    }
  }
}
