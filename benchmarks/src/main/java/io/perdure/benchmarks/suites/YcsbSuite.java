package io.perdure.benchmarks.suites;

import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.Forks;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.Outputs;
import io.perdure.benchmarks.harness.PerformanceTarget;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.loads.YcsbLoad;
import io.perdure.benchmarks.loads.YcsbWorkload;
import io.perdure.benchmarks.maps.RecordContender;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** A map of bytes against its peer, through YCSB's client. */
final class YcsbSuite extends Comparison {
  /** The client and either map are much more code to compile than the other suites. */
  private static final int WARM_UP_FACTOR = 3;

  private record Plan(
      String name,
      String heading,
      RecordContender ours,
      RecordContender peer,
      Set<YcsbWorkload> workloads,
      double leastRatio) {}

  private final Settings settings;
  private final Plan plan;
  private final boolean buffered;
  private final Path folder;

  private YcsbSuite(Settings settings, Plan plan) {
    this.settings = settings;
    this.plan = plan;
    this.buffered = plan.ours() == RecordContender.SORTED_BUFFERED;
    this.folder = buffered ? settings.diskFolder() : settings.folder();
  }

  static YcsbSuite inMemory(Settings settings) {
    return new YcsbSuite(
        settings,
        new Plan(
            "ycsb",
            "Byte map under YCSB",
            RecordContender.BYTES,
            RecordContender.CHRONICLE,
            EnumSet.range(YcsbWorkload.A, YcsbWorkload.C),
            1));
  }

  static YcsbSuite onDisk(Settings settings) {
    return new YcsbSuite(
        settings,
        new Plan(
            "ycsb-disk",
            "Sorted map under YCSB, on a disk",
            RecordContender.SORTED_BUFFERED,
            RecordContender.ROCKSDB,
            EnumSet.allOf(YcsbWorkload.class),
            2));
  }

  @Override
  public String name() {
    return plan.name();
  }

  @Override
  String heading() {
    return plan.heading();
  }

  @Override
  String caption() {
    return String.format(
        Locale.ROOT,
        "%s on %,d records of 1,000 bytes and %d threads, in `%s` mode, with %s.",
        THROUGHPUT,
        settings.fewKeys(),
        Suites.THREADS,
        buffered ? "buffered" : "process",
        HostDescription.memory(folder));
  }

  @Override
  public List<Cell> cells() {
    return plan.workloads().stream().map(this::cell).toList();
  }

  @Override
  PerformanceTarget target(Cell cell, Trial peer) {
    return PerformanceTarget.atLeast(plan.leastRatio());
  }

  private Cell cell(YcsbWorkload workload) {
    return new Cell(
        Cell.parameters("workload", workload),
        List.of(trial(plan.ours(), workload), trial(plan.peer(), workload)));
  }

  private Trial trial(RecordContender map, YcsbWorkload workload) {
    if (buffered && HostDescription.isInMemory(folder)) {
      return Trial.missing(map.title(), "needs `--disk-dir` on a disk");
    }
    Forks forks = new Forks(settings, folder);
    Object[] arguments = {
      map,
      settings.fewKeys(),
      Suites.THREADS,
      workload,
      settings.warmUp().multipliedBy(WARM_UP_FACTOR),
      settings.wholeSeconds()
    };
    return new Trial(
        map.title(),
        () -> Map.of(Trial.SCORE, Outputs.ycsb(forks.java(YcsbLoad.class, arguments))));
  }
}
