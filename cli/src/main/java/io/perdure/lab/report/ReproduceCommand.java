package io.perdure.lab.report;

import io.perdure.lab.experiment.Checks;
import io.perdure.lab.experiment.PoolOption;
import io.perdure.lab.recovery.Cost;
import io.perdure.terminal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code reproduce} command. */
@Command(
    name = "reproduce",
    sortOptions = false,
    description = {
      "Run the paper's evaluation, and write a report with plots.",
      "It measures throughput and psyncs against thread count, then the cost of recovery. The"
          + " default takes under ten minutes; leave the machine idle meanwhile."
    },
    footer = {
      "",
      "Examples:",
      "  perdure reproduce --out results",
      "  perdure reproduce --out results --full --pool /mnt/pmem",
      "  perdure reproduce --out trial --runs 1 --seconds 0.1 --keys 10000"
    })
public final class ReproduceCommand implements Runnable {
  private static final int RUNS = 3;
  private static final int FULL_RUNS = 10;
  private static final double FULL_SECONDS = 10;

  /** Shared among the thread counts, so that a larger machine takes no longer. */
  private static final double SECONDS_PER_CURVE = 1.2;

  @Spec private CommandSpec spec;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder for report.html, the CSV files and plots/.")
  private Path out;

  @Option(
      names = "--full",
      description = "Ten runs of ten seconds, as in the paper. It takes hours.")
  private boolean full;

  @Mixin private PoolOption pool;

  @Option(names = "--runs", paramLabel = "N", description = "Runs for each point. Default: 3.")
  private @Nullable Integer runs;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description =
          "The measured time for each point. Default: 1.2, shared among the thread counts.")
  private @Nullable Double seconds;

  @Option(
      names = "--threads",
      split = ",",
      paramLabel = "N",
      description = "Default: up to five counts, from 1 to twice the processors.")
  private @Nullable List<Integer> threads;

  @Option(
      names = "--key-range",
      split = ",",
      paramLabel = "N",
      description =
          "The two key ranges. Default: 50,500, the paper's K, so lists hold half as many keys."
              + " With 100,1000 they hold K keys.")
  private @Nullable List<Integer> keyRanges;

  @Option(
      names = "--keys",
      split = ",",
      paramLabel = "N",
      description = "The sizes for recovery. Default: 10000,100000,1000000.")
  private @Nullable List<Integer> keys;

  @Override
  public void run() {
    Plan plan = plan(new Checks(spec));
    Painter.checkUsable();
    Folder folder = new Folder(out);
    folder.prepare();
    Results results =
        new Evaluation(plan, folder, spec.commandLine().getErr())
            .run(
                workload -> workload.measure(pool.path()),
                scenario -> scenario.measure(pool.path()));
    List<String> words = spec.root().commandLine().getParseResult().originalArgs();
    Report.write(results, "perdure " + String.join(" ", words), folder);
    spec.commandLine().getOut().println(Text.printable(out.resolve(Folder.REPORT).toString()));
    spec.commandLine().getOut().flush();
    results.recovery().forEach(Cost::requireNoLeak);
  }

  private Plan plan(Checks checks) {
    int processors = Runtime.getRuntime().availableProcessors();
    List<Integer> usual =
        Stream.of(1, processors / 4, processors / 2, processors, 2 * processors)
            .map(count -> Math.clamp(count, 1, Checks.MOST_THREADS))
            .toList();
    List<Integer> counts = checks.numbers("--threads", threads, usual, 1, Checks.MOST_THREADS);
    List<Integer> ranges =
        checks.numbers("--key-range", keyRanges, List.of(50, 500), 1, Checks.MOST_KEYS);
    if (ranges.size() != 2) {
      throw checks.wrong("--key-range needs two different values, such as 100,1000");
    }
    List<Integer> sizes =
        checks.numbers("--keys", keys, List.of(10_000, 100_000, 1_000_000), 1, Checks.MOST_KEYS);
    int times = Objects.requireNonNullElse(runs, full ? FULL_RUNS : RUNS);
    double time =
        Objects.requireNonNullElse(
            seconds, full ? FULL_SECONDS : SECONDS_PER_CURVE / counts.size());
    checks.within("--runs", times, 1, 1000);
    checks.seconds("--seconds", time);
    return new Plan(
        counts.stream().sorted().toList(),
        ranges.stream().sorted().toList(),
        sizes.stream().sorted().toList(),
        times,
        time,
        pool.durability());
  }
}
