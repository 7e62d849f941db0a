package io.perdure.benchmarks.suites;

import io.perdure.Durability;
import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.Forks;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.Markdown;
import io.perdure.benchmarks.harness.Outputs;
import io.perdure.benchmarks.harness.PerformanceTarget;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.loads.KillLoad;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The time to the first answers after a kill. The peer of a large pool is a small one. */
final class KillSuite extends Comparison {
  private final Settings settings;

  KillSuite(Settings settings) {
    this.settings = settings;
  }

  @Override
  public String name() {
    return "kill";
  }

  @Override
  String heading() {
    return "First answers after a kill";
  }

  @Override
  String caption() {
    return String.format(
        Locale.ROOT,
        "Milliseconds in a new JVM, from before `Store.open` until four maps with %s in all have"
            + " each answered a get and a put. `process` mode runs with %s, and `buffered` mode"
            + " with %s.",
        title(settings.manyKeys()),
        HostDescription.memory(settings.folder()),
        HostDescription.memory(settings.diskFolder()));
  }

  @Override
  public List<Cell> cells() {
    return List.of(
        cell(Durability.PROCESS, settings.folder()),
        cell(Durability.BUFFERED, settings.diskFolder()));
  }

  @Override
  @Nullable PerformanceTarget target(Cell cell, Trial peer) {
    return cell.parameters().containsValue("process") ? PerformanceTarget.atMost(2) : null;
  }

  @Override
  String footnote(List<Cell> cells) {
    Markdown table =
        new Markdown(
            "Recovery after a kill",
            "Milliseconds in the same runs, as `RecoveryReport` gives them: for the opening, and"
                + " until recovery has wholly ended.",
            cells,
            "pool",
            "`duration`",
            "`totalDuration`");
    for (Cell cell : cells) {
      for (Trial trial : cell.trials()) {
        table.row(
            cell.parameters().values(),
            trial.contender(),
            Markdown.figure(trial, "opening"),
            Markdown.spread(trial.figures("total"), ""));
      }
    }
    return "\n" + table;
  }

  private Cell cell(Durability mode, Path folder) {
    return new Cell(
        Cell.parameters("mode", mode.name().toLowerCase(Locale.ROOT)),
        List.of(trial(mode, folder, settings.manyKeys()), trial(mode, folder, settings.fewKeys())));
  }

  private Trial trial(Durability mode, Path folder, int entries) {
    if (mode == Durability.BUFFERED && HostDescription.isInMemory(folder)) {
      return Trial.missing(title(entries), "needs `--disk-dir` on a disk");
    }
    Forks forks = new Forks(settings, folder);
    Object[] arguments = {mode.name(), entries, Suites.THREADS, settings.time()};
    return new Trial(
        title(entries),
        () ->
            Outputs.named(
                forks.javaAfterKill(KillLoad.Before.class, KillLoad.After.class, arguments)));
  }

  private static String title(int entries) {
    return String.format(Locale.ROOT, "%,d entries", entries);
  }
}
