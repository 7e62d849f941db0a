package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.perdure.PerdureException;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.damage.PoolBytes;
import io.perdure.tests.damage.Specimen;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fails each sync and each write of an action in turn, once, as Linux does. */
class FailingSyncTest {
  private static final StoreOptions SMALL = StoreOptions.defaults().fixedSize(512 << 10);

  @Test
  void failsTheOperationAndEveryLaterUpdate(@TempDir Path folder) {
    Scenario.pass(Faults.wrapper(), EverySync.class, folder);
  }

  static class EverySync extends Scenario {
    @Override
    void run(Path folder) throws IOException {
      Faults.heal();
      failCreation(folder);
      failOpening(folder);
      failInProcessMode(folder);
      for (Subject subject : Specimen.SUBJECTS) {
        failEach(folder, subject, store -> subject.open(store).add(2, 20));
        failEach(folder, subject, store -> subject.open(store).remove(3));
      }
      failEach(folder, Subject.HASH, store -> store.orderedMap("new"));
      failEach(folder, Subject.HASH, store -> store.drop("other"));
      // The log has to move out of the way.
      failEach(folder, Subject.HASH, store -> store.grow(3 << 20));
      failEach(folder, Subject.HASH, Store::close);
      failCompaction(folder.resolve("model"));
    }

    private static void failCreation(Path folder) throws IOException {
      Path pool = folder.resolve("pool");
      for (int step = 0; ; step++) {
        Faults.failSync(step);
        Throwable thrown = catchThrowable(() -> Store.create(pool, SMALL).close());
        if (!Faults.heal()) {
          assertThat(step).isGreaterThan(4);
          return;
        }
        assertThat(thrown).isInstanceOf(PerdureException.class).hasMessageContaining("/pool");
        assertThat(HostTools.names(folder)).isSubsetOf("pool");
        Store.openOrCreate(pool, SMALL).close();
        Files.delete(pool);
      }
    }

    /** Opening syncs the file, the folders above it, and the header. */
    private static void failOpening(Path folder) throws IOException {
      Path pool = folder.resolve("pool");
      for (int step = 0; ; step++) {
        Store store = null;
        Faults.failSync(step);
        try {
          store = Store.open(pool);
        } catch (PerdureException e) {
          assertThat(e).hasMessageContaining("Input/output error");
        }
        assertThat(Faults.heal()).isEqualTo(store == null);
        if (store != null) {
          assertThat(step).isGreaterThan(2);
          store.close();
          Files.delete(pool);
          return;
        }
        Store.open(pool).close();
      }
    }

    /** Only the cache has its updates, and the kernel may drop what it has failed to write. */
    private static void failInProcessMode(Path folder) throws IOException {
      Path pool = folder.resolve("pool");
      Path copy = folder.resolve("copy");
      Store store = Store.create(pool, TempPools.FAST.fixedSize(512 << 10));
      store.hashMap("map").put(1, 2);
      Faults.failSync(0);
      assertThatThrownBy(() -> store.grow(1 << 20)).hasMessageContaining("salvage");
      assertThatThrownBy(store::close).hasMessageContaining("salvage");
      assertThatThrownBy(() -> Store.open(pool)).hasMessageContaining("a write to the disk failed");
      assertThat(Store.salvage(pool, copy)).hasSize(1);
      try (Store salvaged = Store.open(copy)) {
        assertThat(salvaged.hashMap("map").get(1)).isEqualTo(2);
      }
      Files.delete(pool);
      Files.delete(copy);
    }

    /** It ends the log, shortens the file and starts a new log. */
    private static void failCompaction(Path model) throws IOException {
      Files.delete(model);
      try (Store store = Store.create(model, TempPools.FAST.maxSize(1 << 20))) {
        Subject.SORTED.open(store).add(1, 10);
      }
      failEachOnCopies(model, Subject.SORTED, Store::compact);
    }

    private static void failEach(Path folder, Subject subject, Consumer<Store> action)
        throws IOException {
      Path model = folder.resolve("model");
      Files.deleteIfExists(model);
      try (Store store = Store.create(model, TempPools.FAST.fixedSize(512 << 10))) {
        subject.open(store).add(1, 10);
        subject.open(store).add(3, 30);
        store.hashMap("other").put(1, 1);
      }
      failEachOnCopies(model, subject, action);
      if (subject.equals(Subject.HASH)) {
        // Such a pool has no log, and syncs its pages in place.
        PoolBytes.edit(model, PoolBytes::fixFileLength);
        failEachOnCopies(model, subject, action);
      }
    }

    private static void failEachOnCopies(Path model, Subject subject, Consumer<Store> action)
        throws IOException {
      for (int step = 0; ; step++) {
        Path pool =
            Files.copy(model, model.resolveSibling("pool"), StandardCopyOption.REPLACE_EXISTING);
        Store store = Store.open(pool);
        Table table = subject.open(store);
        Faults.failSync(step);
        Throwable thrown = catchThrowable(() -> action.accept(store));
        if (!Faults.heal()) {
          assertThat(thrown).isNull();
          assertThat(step).isPositive();
          store.close();
          return;
        }
        assertThat(thrown).hasMessageContaining("could not be written to disk");
        assertRefusesUpdates(store, table, subject);
        TempPools.assertSound(pool);
        try (Store reopened = Store.open(pool, TempPools.FAST)) {
          Map<Long, Long> contents = subject.open(reopened).contents();
          assertThat(contents).containsEntry(1L, 10L);
          assertThat(Map.of(1L, 10L, 2L, 20L, 3L, 30L)).containsAllEntriesOf(contents);
        }
        TempPools.assertSound(pool);
      }
    }

    private static void assertRefusesUpdates(Store store, Table table, Subject subject) {
      if (catchThrowable(store::structures) instanceof IllegalStateException) {
        // What failed was closing, and the store is closed all the same.
        return;
      }
      List<Runnable> updates =
          List.of(
              () -> table.add(4, 40),
              () -> table.remove(1),
              () -> store.hashMap("later"),
              () -> store.drop(subject.name()),
              () -> store.grow(4 << 20),
              store::sync,
              store::close);
      for (Runnable update : updates) {
        assertThatThrownBy(update::run)
            .isInstanceOf(PerdureException.class)
            .hasMessageContaining("takes no more updates");
      }
    }
  }
}
