package io.perdure.benchmarks.suites;

import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.Forks;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.PerformanceTarget;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.loads.GetLoad;
import io.perdure.benchmarks.maps.Contender;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The gets of the sorted map against LMDB's. */
final class SortedSuite extends Comparison {
  private final Settings settings;

  SortedSuite(Settings settings) {
    this.settings = settings;
  }

  @Override
  public String name() {
    return "sorted";
  }

  @Override
  String heading() {
    return "Sorted map";
  }

  @Override
  String caption() {
    return String.format(
        Locale.ROOT,
        "Millions of gets a second, of keys of 24 bytes and values of 8, on %d threads, in"
            + " `process` mode, with %s.",
        Suites.THREADS,
        HostDescription.memory(settings.folder()));
  }

  @Override
  public List<Cell> cells() {
    List<Trial> trials = List.of(trial(Contender.SORTED), trial(Contender.LMDB_TEXT));
    return List.of(new Cell(Cell.parameters("keys", settings.keys()), trials));
  }

  @Override
  PerformanceTarget target(Cell cell, Trial peer) {
    return PerformanceTarget.atLeast(1);
  }

  private Trial trial(Contender contender) {
    Forks forks = new Forks(settings, settings.folder());
    Map<String, String> load = Cell.parameters("contender", contender, "keys", settings.keys());
    return new Trial(
        contender.title(),
        () -> forks.score(forks.options(GetLoad.class, "get", Suites.THREADS, load)));
  }
}
