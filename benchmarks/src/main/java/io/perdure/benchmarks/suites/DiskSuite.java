package io.perdure.benchmarks.suites;

import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.Forks;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.Markdown;
import io.perdure.benchmarks.harness.Outputs;
import io.perdure.benchmarks.harness.PerformanceTarget;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.loads.DiskLoad;
import io.perdure.benchmarks.maps.Contender;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The hash map on a disk in the modes that keep a log, against RocksDB and the mode without. */
final class DiskSuite extends Comparison {
  /** How much longer a trial runs if its figures must include checkpoints. */
  private static final int LONG_FACTOR = 5;

  /** The arguments of a {@link DiskLoad}, and what the table calls its steps. */
  record Load(String name, String steps, int threads, boolean virtual, Duration time) {
    Trial trial(Contender map, Settings settings) {
      String title = map == Contender.HASH ? "`process` mode" : map.title();
      if (HostDescription.isInMemory(settings.diskFolder())) {
        return Trial.missing(title, "needs `--disk-dir` on a disk");
      }
      Forks forks = new Forks(settings, settings.diskFolder());
      Object[] arguments = {
        map,
        settings.keys(),
        steps,
        threads,
        virtual ? "virtual" : "platform",
        settings.warmUp(),
        time
      };
      return new Trial(title, () -> Outputs.named(forks.java(DiskLoad.class, arguments)));
    }
  }

  /** A peer, and the least ratio to it. */
  private record Rival(Contender contender, double ratio) {}

  /** A bound on a figure of Perdure's other than its throughput. */
  private record Limit(Cell cell, String figure, String caption, double bound) {}

  private final Settings settings;
  private final Duration longTime;
  private final Map<Trial, PerformanceTarget> targets = new HashMap<>();
  private final List<Cell> all;
  private final List<Limit> limits;

  DiskSuite(Settings settings) {
    this.settings = settings;
    this.longTime = longTime(settings);
    Duration time = settings.time();
    Cell longPuts = puts(64, /* virtual= */ false, longTime);
    Cell mix =
        cell(
            new Load("mix", "50", Suites.THREADS, /* virtual= */ false, longTime),
            Contender.HASH_BUFFERED,
            new Rival(Contender.ROCKSDB, 8),
            new Rival(Contender.HASH, 0.5));
    Load searches = new Load("searches", "100", Suites.THREADS, /* virtual= */ false, time);
    Rival process = new Rival(Contender.HASH, 0.9);
    this.all =
        List.of(
            puts(1, /* virtual= */ false, time),
            puts(16, /* virtual= */ false, time),
            longPuts,
            puts(1000, /* virtual= */ true, time),
            mix,
            cell(searches, Contender.HASH_SYNC, process),
            cell(searches, Contender.HASH_BUFFERED, process));
    this.limits =
        List.of(
            new Limit(longPuts, "bytes", "Bytes written for a put, checkpoints included.", 2048),
            new Limit(mix, "p99.9", "Microseconds for an operation, at p99.9.", 1000));
  }

  /** The measured time of a trial whose figures must include checkpoints. */
  static Duration longTime(Settings settings) {
    return settings.time().multipliedBy(LONG_FACTOR);
  }

  @Override
  public String name() {
    return "disk";
  }

  @Override
  String heading() {
    return "Hash map on a disk";
  }

  @Override
  String caption() {
    return String.format(
        Locale.ROOT,
        "Thousands of operations a second on %,d keys, with %s. `mix` has 50%% searches. It and the"
            + " puts on 64 threads are measured for %s s. The 1,000 threads are virtual, and a call"
            + " of RocksDB holds on to their carrier.",
        settings.keys(),
        HostDescription.memory(settings.diskFolder()),
        longTime.toMillis() / 1e3);
  }

  @Override
  public List<Cell> cells() {
    return all;
  }

  @Override
  @Nullable PerformanceTarget target(Cell cell, Trial peer) {
    return targets.get(peer);
  }

  @Override
  String footnote(List<Cell> cells) {
    StringBuilder text = new StringBuilder();
    for (Limit limit : limits) {
      if (cells.contains(limit.cell())) {
        text.append('\n').append(table(limit));
      }
    }
    return text.toString();
  }

  private Markdown table(Limit limit) {
    Cell cell = limit.cell();
    PerformanceTarget target = new PerformanceTarget(limit.bound(), /* isUpper= */ true, "");
    String heading = heading() + ": " + limit.figure();
    Markdown table =
        new Markdown(
            heading,
            limit.caption(),
            List.of(cell),
            "against",
            "Perdure",
            "peer",
            "target",
            "result");
    for (Trial peer : cell.peers()) {
      table.row(
          cell.parameters().values(),
          peer.contender(),
          Markdown.figure(cell.ours(), limit.figure()),
          Markdown.figure(peer, limit.figure()),
          target.toString(),
          target.verdict(cell.ours().figures(limit.figure())));
    }
    return table;
  }

  private Cell puts(int threads, boolean virtual, Duration time) {
    Load load = new Load("puts", "puts", threads, virtual, time);
    return cell(load, Contender.HASH_SYNC, new Rival(Contender.ROCKSDB_SYNC, 1.2));
  }

  private Cell cell(Load load, Contender ours, Rival... rivals) {
    List<Trial> trials = new ArrayList<>(List.of(load.trial(ours, settings)));
    for (Rival rival : rivals) {
      Trial peer = load.trial(rival.contender(), settings);
      trials.add(peer);
      targets.put(peer, PerformanceTarget.atLeast(rival.ratio()));
    }
    String mode = ours == Contender.HASH_SYNC ? "sync" : "buffered";
    return new Cell(
        Cell.parameters("load", load.name(), "mode", mode, "threads", load.threads()), trials);
  }
}
