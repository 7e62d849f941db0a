package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.PerdureException;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

class GrowthTest {
  private static final String ALLOCATORS = "io.perdure.tests.support.TempPools#ALLOCATORS";
  private static final int MIB = 1 << 20;

  @AutoClose private final TempPools pools = new TempPools();

  /** A pool's second group starts at 16 MiB, with a chunk of tables. */
  @ParameterizedTest
  @ValueSource(longs = {300_000, 9 * MIB + 1, 16 * MIB + 65_536, 17 * MIB})
  void growsByItselfUpToTheLimitAndNoFurther(long limit) {
    Store store = pools.create(TempPools.FAST.maxSize(limit));
    Path path = pools.path(store);
    Filling filling = Filling.of(Subject.BYTES.open(store));
    assertThat(filling.refusal()).hasMessageContaining("has reached its limit");
    assertThat(path.toFile().length()).isBetween(limit - 65_535, limit);
    store.close();

    try (Store raised = Store.open(path, TempPools.FAST.maxSize(limit + MIB))) {
      Filling more = Filling.of(Subject.BYTES.open(raised));
      assertThat(more.count()).isGreaterThan(filling.count());
      more.assertHeldBy(Subject.BYTES.open(raised));
    }
    TempPools.assertSound(path);
  }

  @Test
  void aFixedSizeStaysAcrossOpeningsUntilItIsGrown() {
    Store store = pools.reopen(pools.create(MIB));
    Table table = Subject.HASH.open(store);
    int before = Filling.of(table).count();
    assertThat(pools.path(store)).hasSize(MIB);

    store.grow(2 * MIB);
    Filling filling = Filling.of(table);
    assertThat(filling.count()).isGreaterThan(2 * before);
    assertThat(pools.path(store)).hasSize(2 * MIB);
    filling.assertHeldBy(Subject.HASH.open(pools.crash(store)));
  }

  @Test
  void growingRefusesWhatItCannotDo() {
    Store store = pools.create(MIB);
    store.grow(MIB);
    assertThatThrownBy(() -> store.grow(MIB / 2)).hasMessageContaining("cannot shrink");
    assertThatThrownBy(() -> store.grow(Long.MAX_VALUE)).hasMessageContaining("16 TiB");
    assertThatThrownBy(() -> store.grow(1L << 40))
        .isInstanceOf(PerdureException.class)
        .hasMessageContaining("open it with a larger maximum size");
    assertThat(pools.path(store)).hasSize(MIB);
  }

  @ParameterizedTest
  @FieldSource(ALLOCATORS)
  void growsOnRequestUnderLoad(String allocator) {
    Store store = pools.create(TempPools.FAST.allocator(allocator));
    Writers writers = new Writers(store);
    for (long size = 14 * MIB; size <= 18 * MIB; size += MIB / 2) {
      writers.await(50);
      store.grow(size);
    }
    writers.stop();
    Writers.assertHeld(pools.crash(store), writers.acknowledged());
  }

  @ParameterizedTest
  @FieldSource(ALLOCATORS)
  void growsByItselfUnderThreadsThatAllNeedRoom(String allocator) {
    Store store = pools.create(TempPools.FAST.allocator(allocator));
    Map<String, byte[]> map = store.map("map", Codec.string(), Codec.bytes());
    Threads.run(
        4,
        thread -> {
          for (int key = thread; key < 40; key += 4) {
            map.put("key " + key, value(key));
          }
        });
    assertThat(pools.path(store).toFile().length()).isBetween(20L * MIB, 80L * MIB);
    Map<String, byte[]> recovered = pools.crash(store).map("map", Codec.string(), Codec.bytes());
    for (int key = 0; key < 40; key++) {
      assertThat(Arrays.equals(recovered.get("key " + key), value(key))).isTrue();
    }
  }

  private static byte[] value(int key) {
    byte[] value = new byte[key == 0 ? 16 * MIB : MIB / 4];
    Arrays.fill(value, (byte) ~key);
    return value;
  }
}
