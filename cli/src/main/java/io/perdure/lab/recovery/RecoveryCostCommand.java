package io.perdure.lab.recovery;

import io.perdure.lab.experiment.Checks;
import io.perdure.lab.experiment.Series;
import io.perdure.lab.experiment.Setup;
import io.perdure.lab.experiment.SetupOptions;
import io.perdure.lists.Search;
import io.perdure.terminal.FormatOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code recovery-cost} command. */
@Command(
    name = "recovery-cost",
    sortOptions = false,
    description = {
      "Time and count recovery after a crash.",
      "It builds a pool, kills the writing process, recovers the pool and checks it. It gives"
          + " the time until the first answers, and that of all of recovery. Options take"
          + " comma-separated lists, and each combination is a row."
    },
    footer = {
      "",
      "Examples:",
      "  perdure recovery-cost",
      "  perdure recovery-cost --algorithm PD,LF --layout sparse --keys 1000000",
      "  perdure recovery-cost --algorithm SOFT --allocator trace,bitmap,active",
      "  perdure recovery-cost --structure hash --keys 10000000 --format json"
    })
public final class RecoveryCostCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private SetupOptions options;

  @Option(
      names = "--keys",
      split = ",",
      paramLabel = "N",
      description = "How many keys to insert, before any thinning. Default: 100000.")
  private @Nullable List<Integer> keys;

  @Option(
      names = "--layout",
      split = ",",
      paramLabel = "LAYOUT",
      description = "dense (the default) keeps every key; sparse keeps one in each chunk.")
  private @Nullable List<Layout> layouts;

  @Mixin private FormatOption format;

  @Override
  public void run() {
    Series.run(
            scenarios(new Checks(spec)),
            scenario -> List.of(scenario.measure(options.pool().path())),
            spec.commandLine().getErr(),
            costs -> CostTable.print(costs, format.value(), spec.commandLine().getOut()))
        .forEach(Cost::requireNoLeak);
  }

  private List<Scenario> scenarios(Checks checks) {
    List<Integer> sizes = checks.numbers("--keys", keys, List.of(100_000), 1, Checks.MOST_KEYS);
    List<Scenario> scenarios = new ArrayList<>();
    // Searches leave nothing for recovery to do, so one stands for all.
    for (Setup setup :
        options.setups(checks, List.of(Search.PERSISTENCE_FREE), /* baseline= */ false)) {
      for (Layout layout : checks.values("--layout", layouts, () -> List.of(Layout.DENSE))) {
        sizes.forEach(size -> scenarios.add(new Scenario(setup, size, layout)));
      }
    }
    return scenarios;
  }
}
