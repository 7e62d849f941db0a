package io.perdure.kafka;

import static io.perdure.kafka.Texts.MINUTE;
import static io.perdure.kafka.Texts.bytes;
import static io.perdure.kafka.Texts.key;
import static io.perdure.kafka.Texts.keyValues;
import static io.perdure.kafka.Texts.list;
import static io.perdure.kafka.Texts.windows;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.streams.processor.StateStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What stores take of the machine, and what they give back. */
class FootprintTest {
  private static final long MIB = 1 << 20;

  @TempDir Path folder;

  @Test
  void hundredsOfStoresAreCheap() {
    int count = 200;
    FakeTask task = new FakeTask(folder).exactlyOnce().transactional(true);
    int threads = ManagementFactory.getThreadMXBean().getThreadCount();
    long heap = usedHeap();
    List<? extends StateStore> stores =
        IntStream.range(0, count)
            .mapToObj(
                number -> {
                  var store = task.open(keyValues("s" + number));
                  IntStream.range(0, 100).forEach(row -> store.put(key("k" + row), bytes("value")));
                  task.commit(store, 99);
                  return store;
                })
            .toList();
    assertThat(ManagementFactory.getThreadMXBean().getThreadCount()).isLessThan(threads + 5);
    assertThat(usedHeap() - heap).isLessThan(count * MIB / 8);
    assertThat(Stream.of(folder.toFile().listFiles()).mapToLong(File::length).sum())
        .isEqualTo(count * MIB / 2);
    stores.forEach(StateStore::close);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void retentionBoundsTheFileAndThenShortensIt(boolean transactional) throws IOException {
    FakeTask task = new FakeTask(folder).transactional(transactional);
    var store = task.open(windows("s", false));
    byte[] value = new byte[64 << 10];
    long peak = 0;
    // 6 MiB a minute, of which three minutes are kept at most.
    for (int step = 0; step < 1500; step++) {
      store.put(key("k" + step), value, step * MINUTE / 100);
      task.commit(store, step);
      peak = Math.max(peak, Files.size(folder.resolve("s.pool")));
    }
    assertThat(peak).isBetween(18 * MIB, 35 * MIB);

    store.put(key("last"), bytes("value"), 100 * MINUTE);
    task.commit(store, 1500);
    assertThat(Files.size(folder.resolve("s.pool"))).isLessThan(9 * MIB);
    assertThat(list(store.all())).hasSize(1);
    store.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void deletingShortensTheFile(boolean transactional) throws IOException {
    FakeTask task = new FakeTask(folder).transactional(transactional);
    var store = task.open(keyValues("s"));
    IntStream.range(0, 70_000).forEach(row -> store.put(key("k" + row), new byte[250]));
    task.commit(store, 0);
    assertThat(Files.size(folder.resolve("s.pool"))).isGreaterThan(20 * MIB);
    IntStream.range(0, 70_000).forEach(row -> store.put(key("k" + row), null));
    task.commit(store, 1);
    assertThat(Files.size(folder.resolve("s.pool"))).isLessThan(9 * MIB);
    store.close();
  }

  private static long usedHeap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
