package io.perdure.benchmarks.suites;

import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.Forks;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.Markdown;
import io.perdure.benchmarks.harness.Outputs;
import io.perdure.benchmarks.harness.PerformanceTarget;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Suite;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.loads.SpaceLoad;
import io.perdure.benchmarks.maps.Contender;
import java.util.List;
import java.util.Locale;

/** The length of the hash map's file while the map grows. */
final class SpaceSuite implements Suite {
  private static final PerformanceTarget GREATEST =
      new PerformanceTarget(48, /* isUpper= */ true, "");

  private final Settings settings;

  SpaceSuite(Settings settings) {
    this.settings = settings;
  }

  @Override
  public String name() {
    return "space";
  }

  @Override
  public List<Cell> cells() {
    Forks forks = new Forks(settings, settings.folder());
    Object[] arguments = {settings.keys(), settings.manyKeys(), Suites.THREADS};
    Trial trial =
        new Trial(
            Contender.HASH.title(), () -> Outputs.named(forks.java(SpaceLoad.class, arguments)));
    return List.of(
        new Cell(
            Cell.parameters("from", settings.keys(), "to", settings.manyKeys()), List.of(trial)));
  }

  @Override
  public String report(List<Cell> cells) {
    String caption =
        String.format(
            Locale.ROOT,
            "Bytes of the file for each key, while %d threads insert keys one by one, in `process`"
                + " mode, with %s. The target is for the greatest.",
            Suites.THREADS,
            HostDescription.memory(settings.folder()));
    Markdown table =
        new Markdown(
            "Hash map's file", caption, cells, "greatest", "least", "last", "target", "result");
    for (Cell cell : cells) {
      Trial trial = cell.ours();
      table.row(
          cell.parameters().values(),
          Markdown.figure(trial, "greatest"),
          Markdown.spread(trial.figures("least"), ""),
          Markdown.spread(trial.figures("last"), ""),
          GREATEST.toString(),
          GREATEST.verdict(trial.figures("greatest")));
    }
    return table.toString();
  }
}
