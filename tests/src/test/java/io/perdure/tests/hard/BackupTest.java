package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.lists.Algorithm;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

class BackupTest {
  @AutoClose private final TempPools pools = new TempPools();

  @ParameterizedTest
  @FieldSource("io.perdure.tests.support.TempPools#ALLOCATORS")
  void ofAStoreInUseHoldsEveryUpdateThatWasAcknowledged(String allocator) {
    Store store = pools.create(TempPools.FAST.allocator(allocator));
    Writers writers = new Writers(store);
    Path copy = pools.newPath();
    writers.await(1000);
    long[] acknowledged = writers.acknowledged();
    store.backup(copy);
    writers.stop();

    TempPools.assertSound(copy);
    Store restored = pools.open(copy);
    assertThat(restored.recovery().recovered()).isFalse();
    Writers.assertHeldByBackup(restored, acknowledged);
  }

  @Test
  void ofAFullPoolIsWholeAndCanGrow() {
    Store store = pools.create(1 << 20);
    Filling filling = Filling.of(Subject.HASH.open(store));
    store.list("empty", Algorithm.SOFT);
    Path copy = pools.newPath();
    store.backup(copy);
    Store restored = pools.open(copy);
    assertThat(restored.structures()).hasToString(store.structures().toString());
    filling.assertHeldBy(Subject.HASH.open(restored));
    assertThat(Subject.HASH.open(restored).add(1, 1)).isTrue();
  }

  @Test
  void survivesStructuresThatComeAndGo() {
    Store store = pools.create(4 << 20);
    store.hashMap("stays").put(1, 2);
    AtomicBoolean done = new AtomicBoolean();
    Threads.run(
        2,
        thread -> {
          if (thread == 0) {
            while (!done.get()) {
              store.orderedMap("changes").put(1, 1);
              store.drop("changes");
              store.list("changes", Algorithm.LF).add(1);
              store.drop("changes");
            }
            return;
          }
          try {
            for (int i = 0; i < 10; i++) {
              Path copy = pools.newPath();
              store.backup(copy);
              TempPools.assertSound(copy);
              assertThat(pools.open(copy).hashMap("stays").get(1)).isEqualTo(2);
            }
          } finally {
            done.set(true);
          }
        });
  }

  @Test
  void neverOverwritesAndLeavesNothingWhenItFails() throws IOException {
    Store store = pools.create(1 << 20);
    Path taken = Files.writeString(pools.newPath(), "precious");
    assertThatThrownBy(() -> store.backup(taken)).hasMessageContaining("already exists");
    assertThatThrownBy(() -> store.backup(pools.path(store)))
        .hasMessageContaining("already exists");
    store.close();
    assertThatThrownBy(() -> store.backup(pools.newPath())).hasMessage("the store is closed");
    assertThat(taken).hasContent("precious");
    assertThat(HostTools.names(taken.getParent())).hasSize(2);
  }
}
