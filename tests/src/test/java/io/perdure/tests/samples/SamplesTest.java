package io.perdure.tests.samples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.engine.Engine;
import io.perdure.recovery.Verifier;
import io.perdure.runtime.format.Findings;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StructureInfo;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The stored pools of format 1 still open. */
@ParameterizedClass
@MethodSource("io.perdure.tests.samples.Sample#all")
class SamplesTest {
  @AutoClose private final TempPools pools = new TempPools();
  private final Path pool = pools.newPath();
  @Parameter private Sample sample;

  @BeforeEach
  void unpack() throws IOException {
    Sample.unpack(sample.toString(), pool);
  }

  @ParameterizedTest
  @EnumSource(names = {"PROCESS", "SYNC", "BUFFERED"})
  void itHoldsEveryEntryAndNoOtherAndTakesUpdates(Durability mode) {
    TempPools.assertSound(pool);
    Store store = pools.open(pool, TempPools.in(mode));
    assertEquals(mode, store.durability());
    assertHoldsEveryEntry(store);
    for (Subject subject : Sample.subjects()) {
      Table table = subject.open(store);
      table.contents().keySet().forEach(key -> assertTrue(table.remove(key)));
      assertTrue(table.add(5, 6));
    }
    Store reopened = pools.reopen(store);
    for (Subject subject : Sample.subjects()) {
      assertEquals(Map.of(5L, 6L), subject.open(reopened).contents());
    }
  }

  @Test
  void aReaderSeesEveryEntryAndChangesNothing() throws IOException {
    Path before = Files.copy(pool, pools.newPath());
    try (Store store = Store.open(pool, TempPools.FAST.readOnly())) {
      assertHoldsEveryEntry(store);
    }
    assertEquals(-1, Files.mismatch(before, pool));
  }

  private void assertHoldsEveryEntry(Store store) {
    assertEquals(sample.crashed(), store.recovery().recovered());
    assertThat(store.structures())
        .extracting(StructureInfo::name)
        .containsExactlyInAnyOrderElementsOf(Sample.NAMES);
    assertThat(Sample.subjects()).hasSameSizeAs(Sample.NAMES);
    for (Subject subject : Sample.subjects()) {
      Table table = subject.open(store);
      Map<Long, Long> expected = Sample.entries(subject);
      if (sample.crashed()) {
        Sample.UNSETTLED.stream().filter(table::contains).forEach(key -> expected.put(key, -key));
      }
      assertEquals(expected, table.contents(), subject.name());
      assertEquals(expected.size(), table.size());
      expected.forEach((key, value) -> assertEquals(value, table.getOrDefault(key, ~value)));
    }
  }

  @ParameterizedTest
  @FieldSource(TempPools.LOGGED_MODES)
  void itKeepsItsLengthWhenItIsFull(Durability mode) throws IOException {
    long length = Files.size(pool);
    long entries;
    try (Store store = Store.open(pool, TempPools.FAST)) {
      DurableLongMap map = store.hashMap("hash");
      assertThatThrownBy(() -> LongStream.range(1000, length).forEach(key -> map.put(key, key)))
          .isInstanceOf(PoolFullException.class);
      entries = map.size();
    }
    try (Store store = Store.open(pool, TempPools.in(mode))) {
      DurableLongMap map = store.hashMap("hash");
      assertTrue(map.remove(1000) && map.put(1000, 1));
      // Only a program that asks for buffered mode gets a log, and with it a longer file.
      assertEquals(mode == Durability.SYNC, Files.size(pool) == length);
    }
    assertThat(pool).hasSize(length);
    TempPools.assertSound(pool);
    assertEquals(entries, pools.open(pool).hashMap("hash").size());
  }

  @Test
  void itOpensUnderAnotherBootWithItsOwnAllocatorAndLeaksNothing() {
    try (Engine engine = SampleFiles.openAfterReboot(pool)) {
      assertEquals(sample.allocator(), engine.pool().image().header().allocator());
      assertEquals(0, Verifier.audit(engine, Findings.STRICT));
    }
  }
}
