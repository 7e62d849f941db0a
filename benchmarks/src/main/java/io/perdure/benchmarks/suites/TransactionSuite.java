package io.perdure.benchmarks.suites;

import io.perdure.benchmarks.harness.Cell;
import io.perdure.benchmarks.harness.HostDescription;
import io.perdure.benchmarks.harness.PerformanceTarget;
import io.perdure.benchmarks.harness.Settings;
import io.perdure.benchmarks.harness.Trial;
import io.perdure.benchmarks.maps.Contender;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Transactions of three writes on a disk, against RocksDB's {@code WriteBatch}. */
final class TransactionSuite extends Comparison {
  private static final int SYNC_THREADS = 16;

  private final Settings settings;

  TransactionSuite(Settings settings) {
    this.settings = settings;
  }

  @Override
  public String name() {
    return "transactions";
  }

  @Override
  String heading() {
    return "Transactions on a disk";
  }

  @Override
  String caption() {
    return String.format(
        Locale.ROOT,
        "Thousands of transactions a second, each of three writes among %,d keys, with %s. `longs`"
            + " is one hash map. `bytes` is three byte maps with keys of 24 bytes and values of"
            + " 100, and a write to each. A trial is measured for %s s.",
        settings.keys(),
        HostDescription.memory(settings.diskFolder()),
        DiskSuite.longTime(settings).toMillis() / 1e3);
  }

  @Override
  public List<Cell> cells() {
    return List.of(
        cell("longs", "buffered", Contender.HASH_BUFFERED, Contender.ROCKSDB),
        cell("longs", "sync", Contender.HASH_SYNC, Contender.ROCKSDB_SYNC),
        cell(
            "bytes",
            "buffered",
            Contender.THREE_MAPS_BUFFERED,
            Contender.ROCKSDB_FAMILIES,
            Contender.ROCKSDB_PREFIXES),
        cell(
            "bytes",
            "sync",
            Contender.THREE_MAPS_SYNC,
            Contender.ROCKSDB_FAMILIES_SYNC,
            Contender.ROCKSDB_PREFIXES_SYNC));
  }

  @Override
  @Nullable PerformanceTarget target(Cell cell, Trial peer) {
    if (!cell.matches(Map.of("rows", "longs"))) {
      return null;
    }
    return PerformanceTarget.atLeast(cell.matches(Map.of("mode", "sync")) ? 1 : 3);
  }

  private Cell cell(String rows, String mode, Contender... contenders) {
    int threads = mode.equals("sync") ? SYNC_THREADS : Suites.THREADS;
    DiskSuite.Load load =
        new DiskSuite.Load(
            name(), "transactions", threads, /* virtual= */ false, DiskSuite.longTime(settings));
    return new Cell(
        Cell.parameters("rows", rows, "mode", mode, "threads", threads),
        Stream.of(contenders).map(map -> load.trial(map, settings)).toList());
  }
}
