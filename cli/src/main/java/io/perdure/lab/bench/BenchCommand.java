package io.perdure.lab.bench;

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

/** The {@code bench} command. */
@Command(
    name = "bench",
    sortOptions = false,
    description = {
      "Measure throughput and psyncs under the paper's workload.",
      "Keys are uniform, the set starts half full, and updates are half inserts and half removes."
          + " Options take comma-separated lists, and each combination is a row."
    },
    footer = {
      "",
      "Examples:",
      "  perdure bench",
      "  perdure bench --algorithm PD,SOFT --search PL,PF --threads 1,2 --format json",
      "  perdure bench --structure hash,ordered --search-percent 99,50",
      "  perdure bench --pool /mnt/pmem"
    })
public final class BenchCommand implements Runnable {
  private static final int LIST_KEY_RANGE = 500;
  private static final int MAP_KEY_RANGE = 1_000_000;
  private static final int MOST_DEFAULT_THREADS = 4;

  @Spec private CommandSpec spec;
  @Mixin private SetupOptions options;

  @Option(
      names = "--search",
      split = ",",
      paramLabel = "NAME",
      description = "PA, APA, PL or PF (the default), for PD, PD-S, LD and LD-S.")
  private @Nullable List<Search> searches;

  @Option(
      names = "--threads",
      split = ",",
      paramLabel = "N",
      description = "Default: the number of processors, up to 4.")
  private @Nullable List<Integer> threads;

  @Option(
      names = "--key-range",
      split = ",",
      paramLabel = "N",
      description = "How many keys to draw from. Default: 500 for lists, 1000000 for maps.")
  private @Nullable List<Integer> keyRanges;

  @Option(
      names = "--search-percent",
      split = ",",
      paramLabel = "P",
      description = "The share of operations that are searches. Default: 50.")
  private @Nullable List<Integer> searchPercents;

  @Option(
      names = "--seconds",
      split = ",",
      paramLabel = "S",
      description = "The measured time for each row. Default: 1.")
  private @Nullable List<Double> seconds;

  @Option(
      names = "--warmup",
      paramLabel = "S",
      description = "Seconds to run before measuring. Default: as --seconds, up to 2.")
  private @Nullable Double warmup;

  @Option(
      names = "--count-redundant",
      description =
          "Also count redundant psyncs, as the paper defines them, and duplicate ones, which flush"
              + " nothing new. This slows the run.")
  private boolean countRedundant;

  @Mixin private FormatOption format;

  @Override
  public void run() {
    Series.run(
        workloads(new Checks(spec)),
        workload -> workload.measure(options.pool().path()),
        spec.commandLine().getErr(),
        samples -> BenchTable.print(samples, format.value(), spec.commandLine().getOut()));
  }

  private List<Workload> workloads(Checks checks) {
    int processors = Math.min(Runtime.getRuntime().availableProcessors(), MOST_DEFAULT_THREADS);
    List<Integer> counts =
        checks.numbers("--threads", threads, List.of(processors), 1, Checks.MOST_THREADS);
    List<Integer> percents =
        checks.numbers("--search-percent", searchPercents, List.of(50), 0, 100);
    List<Double> times = checks.values("--seconds", seconds, () -> List.of(1.0));
    times.forEach(time -> checks.seconds("--seconds", time));
    if (warmup != null) {
      checks.within("--warmup", warmup, 0, 3600);
    }
    List<Search> variants =
        checks.values("--search", searches, () -> List.of(Search.PERSISTENCE_FREE));
    List<Workload> workloads = new ArrayList<>();
    for (Setup setup : options.setups(checks, variants, /* baseline= */ true)) {
      List<Integer> usual = List.of(setup.subject().isList() ? LIST_KEY_RANGE : MAP_KEY_RANGE);
      for (int range : checks.numbers("--key-range", keyRanges, usual, 1, Checks.MOST_KEYS)) {
        for (int percent : percents) {
          for (int count : counts) {
            for (double time : times) {
              double before = warmup != null ? warmup : Math.min(time, 2);
              workloads.add(
                  new Workload(
                      setup, List.of(count), range, percent, time, before, countRedundant));
            }
          }
        }
      }
    }
    return workloads;
  }
}
