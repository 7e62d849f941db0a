package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.Contender;
import io.perdure.benchmarks.maps.LongTable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The throughput of a map under the {@link Mix}. */
@State(Scope.Benchmark)
public class MapLoad {
  @Param("HASH")
  public Contender contender;

  @Param("1000000")
  public int keys;

  @Param({"99", "50"})
  public int searches;

  private final List<Mix> threads = new CopyOnWriteArrayList<>();
  private LongTable table;

  @Setup
  public void open() throws IOException {
    table = contender.create(Scratch.file("map"), keys);
    table.fill(Mix.startingKeys(keys));
  }

  @TearDown
  public void close() {
    Mix.checkSize(table, keys, threads);
    table.close();
  }

  @Benchmark
  public void mix(Worker worker) {
    worker.mix.step();
  }

  /** One thread. */
  @State(Scope.Thread)
  public static class Worker {
    private Mix mix;

    @Setup
    public void join(MapLoad load) {
      mix = new Mix(load.table, load.keys, load.searches);
      load.threads.add(mix);
    }
  }
}
