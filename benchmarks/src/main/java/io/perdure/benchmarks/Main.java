package io.perdure.benchmarks;

import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.Rounds;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Suite;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.suites.Suites;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the chosen cells. The report goes to standard output, and progress to standard error. */
@Command(
    name = "scripts/benchmark",
    description = "Compares Perdure with its peers, and prints Markdown tables.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  scripts/benchmark --cpp PATH > results.md",
      "  scripts/benchmark hash --cell keys=1000000,searches=50 --rounds 1 --no-peers"
    })
public final class Main implements Callable<Integer> {
  @Parameters(
      paramLabel = "SUITE",
      description =
          "cpp, steps, hash, space, ordered, sorted, ycsb, ycsb-disk, kill, sync, disk,"
              + " transactions, heap or latency (default: all).")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--cell",
      split = ",",
      paramLabel = "NAME=VALUE",
      description = "Only the cells with these values.")
  private Map<String, String> wanted = new LinkedHashMap<>();

  @Option(names = "--list", description = "Print the cells instead of running them.")
  private boolean list;

  @Option(names = "--no-peers", description = "Run Perdure alone.")
  private boolean noPeers;

  @Option(names = "--main-peers", description = "Leave out MVStore and the JDK's maps.")
  private boolean mainPeers;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      defaultValue = "3",
      description = "How often each trial runs (default: 3).")
  private int rounds;

  @Mixin private Options options;

  @SuppressWarnings("UnusedVariable") // picocli acts on it.
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  private boolean help;

  private Main() {}

  /** Exits with 1 if a trial failed, and 2 for wrong usage. A missed target is only reported. */
  public static void main(String[] args) {
    CommandLine command =
        new CommandLine(new Main())
            .setParameterExceptionHandler(
                (problem, _) -> {
                  System.err.println("benchmark: " + problem.getMessage() + " (see --help)");
                  return CommandLine.ExitCode.USAGE;
                });
    System.exit(command.execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    options.require(rounds > 0, "--rounds must be at least 1, not " + rounds);
    Settings settings = options.settings();
    Map<Suite, List<Cell>> chosen = choose(Suites.all(settings));
    if (list) {
      chosen.forEach(
          (suite, cells) ->
              cells.forEach(cell -> System.out.println(suite.name() + " --cell " + cell.label())));
      return 0;
    }

    System.out.println(HostDescription.describe());
    System.out.printf(
        "Rounds: %d. A trial measures %s s, after %s s of warm-up. A figure is the median of the"
            + " rounds, with the least and the greatest in brackets.%n",
        rounds, settings.time().toMillis() / 1e3, settings.warmUp().toMillis() / 1e3);
    for (Map.Entry<Suite, List<Cell>> entry : chosen.entrySet()) {
      Suite suite = entry.getKey();
      Rounds.run(
          entry.getValue(),
          rounds,
          !noPeers,
          line -> System.err.println(suite.name() + " " + line));
      System.out.print("\n" + suite.report(entry.getValue()));
    }
    boolean failed =
        chosen.values().stream()
            .flatMap(List::stream)
            .flatMap(cell -> cell.trials().stream())
            .anyMatch(Trial::hasFailed);
    if (failed) {
      System.err.println("benchmark: a trial failed; --verbose shows what it printed");
    }
    return failed ? 1 : 0;
  }

  private Map<Suite, List<Cell>> choose(List<Suite> all) {
    List<String> known = all.stream().map(Suite::name).toList();
    for (String name : names) {
      options.require(
          known.contains(name),
          "there is no suite " + name + ": choose from " + String.join(", ", known));
    }
    Map<Suite, List<Cell>> chosen = new LinkedHashMap<>();
    for (Suite suite : all) {
      List<Cell> cells =
          suite.cells().stream()
              .filter(cell -> cell.matches(wanted))
              .map(cell -> mainPeers ? cell.withMainPeers() : cell)
              .toList();
      if (!cells.isEmpty() && (names.isEmpty() || names.contains(suite.name()))) {
        chosen.put(suite, cells);
      }
    }
    options.require(!chosen.isEmpty(), "no cell has " + wanted + ": --list shows them");
    return chosen;
  }
}
