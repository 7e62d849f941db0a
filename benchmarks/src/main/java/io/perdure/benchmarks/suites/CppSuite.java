package io.perdure.benchmarks.suites;

import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.Forks;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.Markdown;
import io.perdure.benchmarks.harness.Outputs;
import io.perdure.benchmarks.harness.PerformanceTarget;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Statistics;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.loads.ListLoad;
import io.perdure.lists.Algorithm;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** SOFT and LF against their authors' C++. */
final class CppSuite extends Comparison {
  private static final String PEER = "C++";
  private static final PerformanceTarget MEAN = PerformanceTarget.atLeast(1.05);

  private final Settings settings;
  private final Forks forks;

  CppSuite(Settings settings) {
    this.settings = settings;
    this.forks = new Forks(settings, settings.folder());
  }

  @Override
  public String name() {
    return "cpp";
  }

  @Override
  String heading() {
    return "SOFT and LF against the C++ of Zuriel et al.";
  }

  @Override
  String caption() {
    return "%s, both on bare `clflush`. Perdure is in `emulated` mode, with %s."
        .formatted(THROUGHPUT, HostDescription.memory(settings.folder()));
  }

  @Override
  public List<Cell> cells() {
    List<Cell> cells = new ArrayList<>();
    for (Algorithm algorithm : List.of(Algorithm.SOFT, Algorithm.LF)) {
      for (int range : List.of(50, 500)) {
        for (int searches : List.of(99, 50)) {
          cells.add(cell(algorithm, range, searches, 1));
          cells.add(cell(algorithm, range, searches, 2));
        }
      }
    }
    return cells;
  }

  @Override
  PerformanceTarget target(Cell cell, Trial peer) {
    return PerformanceTarget.atLeast(0.9);
  }

  @Override
  String footnote(List<Cell> cells) {
    double[] means =
        Statistics.geometricMeans(
            cells.stream().map(cell -> ratios(cell, cell.peers().getFirst())).toList());
    if (means.length == 0 || cells.size() == 1) {
      return "";
    }
    boolean whole = cells.size() == cells().size();
    return "\nGeometric mean of the %d ratios: %s.%s\n"
        .formatted(
            cells.size(),
            Markdown.spread(means, "×"),
            whole ? " Target " + MEAN + ": " + MEAN.verdict(means) + "." : "");
  }

  private Cell cell(Algorithm algorithm, int range, int searches, int threads) {
    Map<String, String> load =
        Cell.parameters("algorithm", algorithm, "range", range, "searches", searches);
    Trial ours =
        new Trial(
            "Perdure", () -> forks.score(forks.options(ListLoad.class, "mix", threads, load)));
    return new Cell(
        Cell.parameters(
            "algorithm", algorithm, "range", range, "searches", searches, "threads", threads),
        List.of(ours, peer(algorithm, range, searches, threads)));
  }

  private Trial peer(Algorithm algorithm, int range, int searches, int threads) {
    Path program = settings.cpp();
    if (program == null) {
      return Trial.missing(PEER, "needs `--cpp PATH`");
    }
    String list = algorithm == Algorithm.SOFT ? "SOFTList" : "LinkFreeList";
    Object[] arguments = {
      "-a", list, "-p", threads, "-d", settings.wholeSeconds(), "-R", searches, "-M", range
    };
    return new Trial(
        PEER, () -> Map.of(Trial.SCORE, Outputs.cpp(forks.program(program, arguments))));
  }
}
