package io.perdure.benchmarks.loads;

import io.perdure.benchmarks.maps.Contender;
import io.perdure.benchmarks.maps.LongTable;
import java.io.IOException;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** The throughput of gets of uniform keys that are all present, so that each reads a value. */
@State(Scope.Benchmark)
public class GetLoad {
  @Param("SORTED")
  public Contender contender;

  @Param("1000000")
  public int keys;

  private LongTable table;

  @Setup
  public void open() throws IOException {
    table = contender.create(Scratch.file("map"), keys);
    table.fill(Mix.shuffled(keys, keys));
  }

  @TearDown
  public void close() {
    table.close();
  }

  @Benchmark
  public void get(Reader reader) {
    long key = ThreadLocalRandom.current().nextInt(keys);
    long value = reader.client.get(key);
    if (value != key) {
      throw new IllegalStateException("key " + key + " has the value " + value);
    }
  }

  /** One thread. */
  @State(Scope.Thread)
  public static class Reader {
    private LongTable.Client client;

    @Setup
    public void join(GetLoad load) {
      client = load.table.client();
    }
  }
}
