package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.PoolInUseException;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Read-only stores see all that a writer would, and change nothing. */
class ReadOnlyTest {
  private static final StoreOptions READ_ONLY = StoreOptions.defaults().readOnly();
  private static final Stock STOCK = new Stock(60, 2);

  @AutoClose private final TempPools pools = new TempPools();

  @ParameterizedTest
  @CsvSource({"PROCESS, trace, false", "PROCESS, bitmap, true", "BUFFERED, active, true"})
  void manyReadersSeeEverythingAndChangeNothing(Durability mode, String allocator, boolean crashed)
      throws IOException {
    Path pool = filled(TempPools.UNHURRIED.durability(mode).allocator(allocator), crashed);
    byte[] bytes = Files.readAllBytes(pool);
    Map<String, Object> times = Files.readAttributes(pool, "unix:ctime,lastModifiedTime");

    List<Store> readers = List.of(pools.open(pool, READ_ONLY), pools.open(pool, READ_ONLY));
    Threads.run(4, thread -> assertStocked(readers.get(thread % 2)));
    Store reader = readers.getFirst();
    assertThat(reader.recovery().recovered()).isEqualTo(crashed);
    TempPools.assertSound(pool);
    long live = reader.statistics().liveBytes();
    Path backup = pools.newPath();
    reader.backup(backup);
    reader.sync();
    readers.forEach(Store::close);

    assertThat(Files.readAllBytes(pool)).isEqualTo(bytes);
    assertThat(Files.readAttributes(pool, "unix:ctime,lastModifiedTime")).isEqualTo(times);
    STOCK.assertHeldBy(pools.open(backup));
    assertThat(pools.open(pool).statistics().liveBytes()).isEqualTo(live);
  }

  @Test
  void everyChangeIsRefusedAndLeavesTheStoreUsable() {
    Store store = pools.open(filled(TempPools.FAST, true), READ_ONLY);
    for (Subject subject : Subject.all()) {
      Table table = subject.open(store);
      assertRefused(() -> table.add(1, 1));
      assertRefused(() -> table.remove(2));
      assertRefused(() -> store.drop(subject.name()));
    }
    for (Subject subject : Subject.maps()) {
      ConcurrentMap<Long, Long> map = subject.open(store).asMap();
      assertRefused(() -> map.replace(2L, 0L));
      assertRefused(() -> map.merge(2L, 1L, Long::sum));
      assertRefused(() -> map.putAll(Map.of(1L, 1L, 3L, 3L)));
      assertRefused(() -> map.keySet().removeIf(key -> true));
      assertRefused(map::clear);
    }
    assertRefused(() -> store.grow(1 << 30));
    assertRefused(store::compact);
    assertThatThrownBy(() -> store.hashMap("absent"))
        .isInstanceOf(PerdureException.class)
        .hasMessageContainingAll("no structure named 'absent'", "read-only");
    assertStocked(store);
    store.close();
    assertThatThrownBy(store::sync).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aWriterAndAReaderKeepEachOtherOut() {
    Store writer = pools.create(1 << 20);
    Path pool = pools.path(writer);
    assertThatThrownBy(() -> Store.open(pool, READ_ONLY))
        .isInstanceOf(PoolInUseException.class)
        .hasMessageContaining("open for writing");
    writer.close();
    for (Store reader : List.of(pools.open(pool, READ_ONLY), pools.open(pool, READ_ONLY))) {
      assertThatThrownBy(() -> Store.open(pool))
          .isInstanceOf(PoolInUseException.class)
          .hasMessageContaining("read-only store");
      reader.close();
    }
    assertThat(pools.open(pool).recovery().recovered()).isFalse();
  }

  @Test
  void aReaderMakesNoPool() {
    Path path = pools.newPath();
    // An option that is set later keeps the earlier one.
    StoreOptions options = READ_ONLY.fixedSize(1 << 20);
    assertThatThrownBy(() -> Store.create(path, options))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("read-only");
    assertThatThrownBy(() -> Store.openOrCreate(path, options))
        .isInstanceOf(PerdureException.class)
        .hasMessageContaining("does not exist");
    assertThat(path.getParent()).isEmptyDirectory();
  }

  @Test
  void anotherProcessReadsBesideThisOneAndFromAReadOnlyMount(@TempDir Path mount) {
    Path pool = filled(TempPools.UNHURRIED, true);
    Store reader = pools.open(pool, READ_ONLY);
    Scenario.pass(HostTools.withTmpfs(mount, "size=8m"), Mounted.class, mount, "-Dpool=" + pool);
    assertStocked(reader);
  }

  /** The copy is sparse and on tmpfs, so the store must copy pages without the kernel. */
  static class Mounted extends Scenario {
    @Override
    void run(Path mount) throws Exception {
      Path pool = Path.of(System.getProperty("pool"));
      Path copy = mount.resolve("copy.pool");
      Store.open(pool, READ_ONLY).close();
      execute("cp", "--sparse=always", pool.toString(), copy.toString());
      execute("mount", "-o", "remount,bind,ro", mount.toString());
      long free = Files.getFileStore(mount).getUnallocatedSpace();

      assertThatThrownBy(() -> Store.open(copy)).hasMessageContaining("open it read-only");
      try (Store store = Store.open(copy, READ_ONLY)) {
        Threads.run(2, thread -> assertStocked(store));
      }
      assertThat(Files.getFileStore(mount).getUnallocatedSpace()).isEqualTo(free);
    }

    private static void execute(String... command) throws Exception {
      assertThat(new ProcessBuilder(command).inheritIO().start().waitFor()).isZero();
    }
  }

  /** Makes a pool in which every kind of structure has had inserts and removes. */
  private Path filled(StoreOptions options, boolean crashed) {
    try (Store store = pools.create(options.fixedSize(2 << 20))) {
      for (Subject subject : Subject.all()) {
        Table table = subject.open(store);
        for (long key = 1; key <= STOCK.keys(); key++) {
          table.add(key, ~key);
        }
        for (long key = 1; key <= STOCK.keys(); key += 2) {
          table.remove(key);
        }
      }
      return crashed ? pools.crashCopy(store) : pools.path(store);
    }
  }

  private static void assertStocked(Store store) {
    Subject.all().forEach(subject -> STOCK.assertHeldBy(subject.open(store)));
  }

  private static void assertRefused(ThrowingCallable change) {
    assertThatThrownBy(change)
        .isInstanceOf(PerdureException.class)
        .hasMessageContaining("is open read-only");
  }
}
