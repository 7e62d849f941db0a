package io.perdure.benchmarks.loads;

import io.perdure.Durability;
import io.perdure.benchmarks.maps.TextKeys;
import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.RecoveryReport;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.LongStream;

/**
 * Two JVMs in turn on a pool with a map of each kind: one is killed while it updates them, and the
 * next times their first answers. The maps share the entries evenly, and a key's value is its
 * number.
 *
 * <p>Both take the same arguments: the durability mode, the entries in all, the threads that
 * update, and the time for which they do.
 */
public final class KillLoad {
  private static final int MAPS = 4;
  private static final int BATCH = 1 << 15;

  private final List<DurableLongMap> ofLongs;
  private final List<Map<byte[], Long>> ofBytes;

  private KillLoad(Store store) {
    this.ofLongs = List.of(store.hashMap("hash"), store.orderedMap("ordered"));
    this.ofBytes =
        List.of(
            store.map("bytes", Codec.bytes(), Codec.longs()),
            store.sortedMap("sorted", Codec.bytes(), Codec.longs()));
  }

  /** Fills the maps, and updates them until it is killed. */
  public static final class Before {
    private Before() {}

    public static void main(String[] args) throws InterruptedException {
      int keys = Integer.parseInt(args[1]) / MAPS;
      Store store = Store.create(Scratch.file("pool"), options(args[0]));
      KillLoad load = new KillLoad(store);
      Threads.run(MAPS / 2, pair -> load.fill(pair, keys));
      store.sync();
      for (int i = 0; i < Integer.parseInt(args[2]); i++) {
        Threads.platform()
            .uncaughtExceptionHandler(
                (_, failure) -> {
                  failure.printStackTrace();
                  Runtime.getRuntime().halt(1);
                })
            .start(() -> load.update(keys));
      }
      Thread.sleep(Duration.parse(args[3]));
      Posix.killSelf();
    }
  }

  /**
   * Prints milliseconds: {@code score} from before the opening until every map has answered a get
   * and a put, and the report's durations as {@code opening} and {@code total}.
   */
  public static final class After {
    private After() {}

    public static void main(String[] args) {
      int keys = Integer.parseInt(args[1]) / MAPS;
      Path file = Scratch.file("pool");
      StoreOptions options = options(args[0]);
      long start = System.nanoTime();
      try (Store store = Store.open(file, options)) {
        new KillLoad(store).askEach(keys);
        long answered = System.nanoTime();
        RecoveryReport report = store.recovery();
        // Each thread may have been killed between a remove and its put.
        long missing = (long) MAPS * keys - report.keys();
        check(
            report.recovered() && missing >= 0 && missing <= Integer.parseInt(args[2]),
            "of " + MAPS * keys + " keys, the pool has " + report);
        System.out.println("score=" + (answered - start) / 1e6);
        System.out.println("opening=" + report.duration().toNanos() / 1e6);
        System.out.println("total=" + report.totalDuration().toNanos() / 1e6);
      }
    }
  }

  /** Fills one map of longs and one of bytes, and returns how many keys each got. */
  private int fill(int pair, int keys) {
    TextKeys texts = new TextKeys();
    for (int from = 0; from < keys; from += BATCH) {
      long[] numbers = LongStream.range(from, Math.min(from + BATCH, keys)).toArray();
      ofLongs.get(pair).putAll(numbers, numbers);
      Map<byte[], Long> batch = LinkedHashMap.newLinkedHashMap(numbers.length);
      for (long number : numbers) {
        batch.put(texts.of(number).clone(), number);
      }
      ofBytes.get(pair).putAll(batch);
    }
    return keys;
  }

  /** Removes uniform keys and puts them back, without end. It spares each map's last key. */
  private void update(int keys) {
    TextKeys texts = new TextKeys();
    while (true) {
      long key = ThreadLocalRandom.current().nextInt(keys - 1);
      for (DurableLongMap map : ofLongs) {
        map.remove(key);
        map.put(key, key);
      }
      for (Map<byte[], Long> map : ofBytes) {
        map.remove(texts.of(key));
        map.put(texts.of(key), key);
      }
    }
  }

  /** Gets each map's last key, and puts a new one. */
  private void askEach(long keys) {
    TextKeys texts = new TextKeys();
    long last = keys - 1;
    for (DurableLongMap map : ofLongs) {
      check(map.get(last) == last && map.put(keys, keys), "a map of longs answers wrongly");
    }
    for (Map<byte[], Long> map : ofBytes) {
      check(
          map.getOrDefault(texts.of(last), -1L) == last && map.put(texts.of(keys), keys) == null,
          "a map of bytes answers wrongly");
    }
  }

  private static StoreOptions options(String mode) {
    return StoreOptions.defaults().durability(Durability.valueOf(mode));
  }

  private static void check(boolean holds, String complaint) {
    if (!holds) {
      throw new IllegalStateException(complaint);
    }
  }
}
