package io.perdure.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.streams.DslStoreFormat.TIMESTAMPED;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.WindowStoreIterator;

/**
 * Get, put and window fetch through Kafka's store interfaces, against its RocksDB stores with their
 * default options. The two sides take turns, each trial in a new JVM.
 *
 * <p>Arguments: the number of rounds, then any settings as {@code name=value}.
 */
public final class StoreBenchmark {
  private static final int KEYS = 1_000_000;
  private static final int VALUE_BYTES = 64;
  private static final int WINDOWS = 4;
  private static final long WINDOW_MS = 60_000;
  private static final int PUTS_IN_COMMIT = 10_000;
  private static final Duration WARM_UP = Duration.ofSeconds(5);
  private static final Duration MEASURED = Duration.ofSeconds(5);

  private final FakeTask task;
  private final SplittableRandom random = new SplittableRandom(1);
  private final byte[] value = new byte[VALUE_BYTES];
  private long puts;

  private StoreBenchmark(FakeTask task) {
    this.task = task;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    List<String> arguments = List.of(args);
    List<String> settings = arguments.subList(Math.min(1, args.length), args.length);
    if (args.length > 0 && List.of("perdure", "rocksdb").contains(args[0])) {
      trial(args[0].equals("perdure"), settings);
      return;
    }
    int rounds = args.length == 0 ? 3 : Integer.parseInt(args[0]);
    System.out.println("| operation | transactional | Perdure | RocksDB | ratio |");
    System.out.println("| --- | --- | --- | --- | --- |");
    for (boolean transactional : new boolean[] {false, true}) {
      List<String> all = new ArrayList<>(settings);
      all.add(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG + "=" + transactional);
      List<Map<String, Double>> ours = new ArrayList<>();
      List<Map<String, Double>> theirs = new ArrayList<>();
      for (int round = 0; round < rounds; round++) {
        ours.add(fork("perdure", all));
        theirs.add(fork("rocksdb", all));
      }
      for (String operation : ours.getFirst().keySet()) {
        double[] own = ours.stream().mapToDouble(rates -> rates.get(operation)).toArray();
        double[] peer = theirs.stream().mapToDouble(rates -> rates.get(operation)).toArray();
        double[] ratios = new double[rounds];
        Arrays.setAll(ratios, round -> own[round] / peer[round]);
        System.out.printf(
            "| %s | %s | %s | %s | %s |%n",
            operation, transactional ? "on" : "off", spread(own), spread(peer), spread(ratios));
      }
    }
  }

  private static String spread(double[] figures) {
    double[] sorted = Arrays.stream(figures).sorted().toArray();
    return "%.3g (%.3g-%.3g)"
        .formatted(sorted[sorted.length / 2], sorted[0], sorted[sorted.length - 1]);
  }

  /** Returns millions of operations a second, by name. */
  private static Map<String, Double> fork(String side, List<String> settings)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(ProcessHandle.current().info().command().orElseThrow());
    command.add("--enable-native-access=ALL-UNNAMED");
    command.add("-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"));
    // Else a short trial would measure the first touch of each page of the heap.
    command.addAll(List.of("-Xms2g", "-Xmx2g", "-XX:+AlwaysPreTouch"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(StoreBenchmark.class.getName(), side));
    command.addAll(settings);
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    Map<String, Double> rates = new LinkedHashMap<>();
    process
        .inputReader(UTF_8)
        .lines()
        .map(line -> line.split("=", 2))
        .forEach(pair -> rates.put(pair[0], Double.valueOf(pair[1])));
    if (process.waitFor() != 0) {
      throw new IllegalStateException("the trial of " + side + " has failed");
    }
    return rates;
  }

  private static void trial(boolean perdure, List<String> settings) throws IOException {
    Path folder = Files.createTempDirectory("perdure-stores");
    try {
      FakeTask task = new FakeTask(folder);
      settings.stream().map(pair -> pair.split("=", 2)).forEach(pair -> task.set(pair[0], pair[1]));
      StoreBenchmark trial = new StoreBenchmark(task);
      trial.keyValues(
          perdure
              ? PerdureStores.keyValue("values", TIMESTAMPED).get()
              : Stores.persistentTimestampedKeyValueStore("values").get());
      Duration retention = Duration.ofDays(1);
      Duration size = Duration.ofMillis(WINDOW_MS);
      trial.windows(
          perdure
              ? PerdureStores.window("windows", retention, size, false, TIMESTAMPED).get()
              : Stores.persistentTimestampedWindowStore("windows", retention, size, false).get());
    } finally {
      Utils.delete(folder.toFile());
    }
  }

  private void keyValues(KeyValueStore<Bytes, byte[]> store) {
    task.open(store);
    IntConsumer put =
        number -> {
          store.put(key(number), value);
          commitAtTimes(store);
        };
    load(put);
    measure("put", put);
    task.commit(store, puts);
    measure("get", number -> expect(store.get(key(number)).length == VALUE_BYTES));
    store.close();
  }

  private void windows(WindowStore<Bytes, byte[]> store) {
    task.open(store);
    for (int window = 0; window < WINDOWS; window++) {
      long start = window * WINDOW_MS;
      load(
          number -> {
            store.put(key(number), value, start);
            commitAtTimes(store);
          });
    }
    measure(
        "fetch of one window",
        number -> {
          long start = random.nextInt(WINDOWS) * WINDOW_MS;
          expect(store.fetch(key(number), start).length == VALUE_BYTES);
        });
    measure(
        "fetch of " + WINDOWS + " windows",
        number -> {
          int bytes = 0;
          try (WindowStoreIterator<byte[]> all = store.fetch(key(number), 0, WINDOWS * WINDOW_MS)) {
            while (all.hasNext()) {
              bytes += all.next().value.length;
            }
          }
          expect(bytes == WINDOWS * VALUE_BYTES);
        });
    store.close();
  }

  /** Visits every key once, in a scattered order: the multiplier is prime. */
  private static void load(IntConsumer put) {
    for (long index = 0; index < KEYS; index++) {
      put.accept((int) (index * 611_953 % KEYS));
    }
  }

  private void commitAtTimes(StateStore store) {
    if (++puts % PUTS_IN_COMMIT == 0) {
      task.commit(store, puts);
    }
  }

  private void measure(String name, IntConsumer operation) {
    run(WARM_UP, operation);
    System.out.println(name + "=" + run(MEASURED, operation));
  }

  private double run(Duration time, IntConsumer operation) {
    long start = System.nanoTime();
    long count = 0;
    while (System.nanoTime() - start < time.toNanos()) {
      for (int step = 0; step < PUTS_IN_COMMIT; step++, count++) {
        operation.accept(random.nextInt(KEYS));
      }
    }
    return 1e3 * count / (System.nanoTime() - start);
  }

  /** Sixteen bytes of text. */
  private static Bytes key(int number) {
    byte[] key = "user-00000000000".getBytes(UTF_8);
    for (int at = key.length - 1, rest = number; rest > 0; at--, rest /= 10) {
      key[at] = (byte) ('0' + rest % 10);
    }
    return Bytes.wrap(key);
  }

  private static void expect(boolean right) {
    if (!right) {
      throw new AssertionError("a store has given a wrong answer");
    }
  }
}
