package io.perdure.benchmarks.suites;

import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.Forks;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.PerformanceTarget;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.loads.MapLoad;
import io.perdure.benchmarks.maps.Contender;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The throughput of a map of longs against its peers. */
final class MapSuite extends Comparison {
  /**
   * @param rivals the peers that the targets are set against
   * @param shown the other peers, which run only at the usual size
   * @param sizes the numbers of keys
   * @param targets the least ratio for each percentage of searches
   */
  private record Plan(
      String name,
      String heading,
      Contender ours,
      List<Contender> rivals,
      List<Contender> shown,
      List<Integer> sizes,
      Map<Integer, Double> targets) {}

  private final Settings settings;
  private final Plan plan;
  private final boolean syncs;
  private final Path folder;

  private MapSuite(Settings settings, Plan plan) {
    this.settings = settings;
    this.plan = plan;
    this.syncs = plan.ours() == Contender.HASH_SYNC;
    this.folder = syncs ? settings.diskFolder() : settings.folder();
  }

  static MapSuite hash(Settings settings) {
    return new MapSuite(
        settings,
        new Plan(
            "hash",
            "Hash map",
            Contender.HASH,
            List.of(Contender.CHRONICLE),
            List.of(Contender.HEAP_HASH, Contender.MVSTORE),
            List.of(settings.keys(), settings.manyKeys()),
            Map.of(99, 2.0, 50, 2.0)));
  }

  static MapSuite ordered(Settings settings) {
    return new MapSuite(
        settings,
        new Plan(
            "ordered",
            "Ordered map",
            Contender.ORDERED,
            List.of(Contender.LMDB),
            List.of(Contender.HEAP_ORDERED, Contender.MVSTORE),
            List.of(settings.keys()),
            Map.of(99, 1.5, 50, 10.0)));
  }

  static MapSuite sync(Settings settings) {
    return new MapSuite(
        settings,
        new Plan(
            "sync",
            "Hash map, syncing each update",
            Contender.HASH_SYNC,
            List.of(Contender.LMDB_SYNC, Contender.LMDB_SYNC_WRITE_MAP),
            List.of(),
            List.of(settings.keys()),
            Map.of(50, 1.0)));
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
        "%s on %d threads, in `%s` mode, with %s.",
        syncs ? "Thousands of operations a second" : THROUGHPUT,
        Suites.THREADS,
        syncs ? "sync" : "process",
        HostDescription.memory(folder));
  }

  @Override
  public List<Cell> cells() {
    List<Integer> searches = plan.targets().keySet().stream().sorted().toList().reversed();
    return plan.sizes().stream()
        .flatMap(keys -> searches.stream().map(percent -> cell(keys, percent)))
        .toList();
  }

  @Override
  @Nullable PerformanceTarget target(Cell cell, Trial peer) {
    if (cell.peers().indexOf(peer) >= plan.rivals().size()) {
      return null;
    }
    int searches = Integer.parseInt(Objects.requireNonNull(cell.parameters().get("searches")));
    return PerformanceTarget.atLeast(Objects.requireNonNull(plan.targets().get(searches)));
  }

  private Cell cell(int keys, int searches) {
    List<Trial> trials = new ArrayList<>(List.of(trial(plan.ours(), keys, searches)));
    plan.rivals().forEach(peer -> trials.add(trial(peer, keys, searches)));
    if (keys == settings.keys()) {
      plan.shown().forEach(peer -> trials.add(trial(peer, keys, searches).once()));
    }
    return new Cell(Cell.parameters("keys", keys, "searches", searches), trials);
  }

  private Trial trial(Contender contender, int keys, int searches) {
    if (syncs && HostDescription.isInMemory(folder)) {
      return Trial.missing(contender.title(), "needs `--disk-dir` on a disk");
    }
    Forks forks = new Forks(settings, folder);
    Map<String, String> load =
        Cell.parameters("contender", contender, "keys", keys, "searches", searches);
    TimeUnit unit = syncs ? TimeUnit.MILLISECONDS : TimeUnit.MICROSECONDS;
    return new Trial(
        contender.title(),
        () ->
            forks.score(forks.options(MapLoad.class, "mix", Suites.THREADS, load).timeUnit(unit)));
  }
}
