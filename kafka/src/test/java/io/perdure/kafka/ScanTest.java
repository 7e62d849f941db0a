package io.perdure.kafka;

import static io.perdure.kafka.Texts.MINUTE;
import static io.perdure.kafka.Texts.bytes;
import static io.perdure.kafka.Texts.list;
import static org.apache.kafka.streams.DslStoreFormat.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random writes and reads, whose answers must be those of Kafka's RocksDB stores, in order. */
class ScanTest {
  private static final int STEPS = 1500;
  private static final Duration RETENTION = Duration.ofMinutes(3);
  private static final Duration SIZE = Duration.ofSeconds(1);

  private final SplittableRandom random = new SplittableRandom(1);
  @TempDir Path folder;
  private long now;

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true", "true, true"})
  void keyValues(boolean transactional, boolean cached) {
    compare(
        transactional,
        cached,
        List.of(Stores.persistentKeyValueStore("s"), PerdureStores.keyValue("s", PLAIN)).stream()
            .map(supplier -> Stores.keyValueStoreBuilder(supplier, Serdes.String(), Serdes.Long()))
            .toList(),
        step -> {
          String key = key();
          String first = bound();
          String last = bound();
          Long value = value();
          return switch (step) {
            case 0 -> store -> list(store.range(first, last));
            case 1 -> store -> list(store.reverseRange(first, last));
            case 2 -> store -> list(store.prefixScan(key, new StringSerializer()));
            case 3 -> store -> store.putIfAbsent(key, value);
            case 4 -> store -> store.delete(key);
            default ->
                (KeyValueStore<String, Long> store) -> {
                  store.put(key, value);
                  return store.get(key);
                };
          };
        });
  }

  @ParameterizedTest
  @CsvSource({
    "false, false, false",
    "true, false, false",
    "true, true, false",
    "false, false, true",
    "true, false, true"
  })
  void windows(boolean transactional, boolean cached, boolean duplicates) {
    compare(
        transactional,
        cached,
        List.of(
                Stores.persistentWindowStore("s", RETENTION, SIZE, duplicates),
                PerdureStores.window("s", RETENTION, SIZE, duplicates, PLAIN))
            .stream()
            .map(supplier -> Stores.windowStoreBuilder(supplier, Serdes.String(), Serdes.Long()))
            .toList(),
        step -> {
          String key = key();
          String first = bound();
          String last = bound();
          long from = time();
          long to = Math.max(from, time());
          Long value = value();
          return switch (step) {
            case 0 -> store -> list(store.fetch(key, from, to));
            case 1 -> store -> list(store.backwardFetch(key, from, to));
            case 2 -> store -> list(store.fetch(first, last, from, to));
            case 3 -> store -> list(store.backwardFetch(first, last, from, to));
            case 4 -> store -> list(store.fetchAll(from, to));
            default ->
                (WindowStore<String, Long> store) -> {
                  store.put(key, value, from);
                  return duplicates ? null : store.fetch(key, to);
                };
          };
        });
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "true, true"})
  void sessions(boolean transactional, boolean cached) {
    compare(
        transactional,
        cached,
        List.of(
                Stores.persistentSessionStore("s", RETENTION),
                PerdureStores.session("s", RETENTION, PLAIN))
            .stream()
            .map(supplier -> Stores.sessionStoreBuilder(supplier, Serdes.String(), Serdes.Long()))
            .toList(),
        step -> {
          String key = key();
          String first = bound();
          String last = bound();
          long end = time();
          long start = Math.max(0, end - random.nextInt(2) * MINUTE);
          long other = time();
          Long value = value();
          // Kafka's cache of sessions throws when it is read backwards across segments.
          return switch (cached && (step == 1 || step == 3) ? step - 1 : step) {
            case 0 -> store -> list(store.findSessions(key, end, other));
            case 1 -> store -> list(store.backwardFindSessions(key, end, other));
            case 2 -> store -> list(store.findSessions(first, last, end, other));
            case 3 -> store -> list(store.backwardFetch(first, last));
            case 4 -> store -> store.fetchSession(key, start, end);
            default ->
                (SessionStore<String, Long> store) -> {
                  store.put(new Windowed<>(key, new SessionWindow(start, end)), value);
                  return null;
                };
          };
        });
  }

  /** Here the rows of a key lie among those of others, and RocksDB's ranges miss some. */
  @Test
  void aRangeFindsKeysThatLookLikeTimes() {
    var store = new FakeTask(folder).open(Texts.windows("s", false));
    List<Bytes> keys = new ArrayList<>(List.of(Texts.key("")));
    for (int index = 0; keys.get(index).get().length < 7; index++) {
      for (String next : List.of("\0", "\1")) {
        keys.add(Texts.key(Texts.text(keys.get(index).get()) + next));
      }
    }
    long time = 0x01_0000_0001L;
    keys.forEach(key -> store.put(key, bytes(""), time));
    for (int step = 0; step < 500; step++) {
      Bytes first = keys.get(random.nextInt(keys.size()));
      Bytes last = step % 4 == 0 ? first : keys.get(random.nextInt(keys.size()));
      assertThat(list(store.fetch(first, last, 0, time)))
          .hasSize(
              (int)
                  keys.stream()
                      .filter(key -> key.compareTo(first) >= 0 && key.compareTo(last) <= 0)
                      .count());
    }
    store.close();
  }

  private <S extends StateStore> void compare(
      boolean transactional,
      boolean cached,
      List<StoreBuilder<S>> builders,
      Function<Integer, Function<S, Object>> operations) {
    builders.forEach(StoreBuilder::withLoggingDisabled);
    if (cached) {
      builders.forEach(StoreBuilder::withCachingEnabled);
    }
    FakeTask theirTask = new FakeTask(folder);
    FakeTask ourTask = new FakeTask(folder).transactional(transactional);
    S theirs = theirTask.open(builders.get(0).build());
    S ours = ourTask.open(builders.get(1).build());
    int rows = 0;
    for (int step = 0; step < STEPS; step++) {
      now += random.nextInt(800);
      Function<S, Object> operation = operations.apply(random.nextInt(10));
      Object expected = operation.apply(theirs);
      assertThat(operation.apply(ours)).as("step %d", step).isEqualTo(expected);
      rows += expected instanceof List<?> found ? found.size() : 0;
      if (random.nextInt(100) == 0) {
        theirTask.commit(theirs, step);
        ourTask.commit(ours, step);
      }
    }
    assertThat(rows).isGreaterThan(STEPS);
    theirs.close();
    ours.close();
  }

  /** Many keys begin with others. */
  private String key() {
    return Integer.toString(random.nextInt(40), 3);
  }

  private String bound() {
    return random.nextInt(5) == 0 ? null : key();
  }

  private Long value() {
    return random.nextInt(6) == 0 ? null : random.nextLong(1000);
  }

  /** Some times have expired, and many are equal. */
  private long time() {
    return Math.max(0, now - random.nextLong(5 * MINUTE)) / 20_000 * 20_000;
  }
}
