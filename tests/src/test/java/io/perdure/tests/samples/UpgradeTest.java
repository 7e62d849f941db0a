package io.perdure.tests.samples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.DamagedPoolException;
import io.perdure.Durability;
import io.perdure.PoolFullException;
import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.internal.StoreAccess;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What becomes of the pools that release 1.0 made with {@link LimitsGenerator}. */
class UpgradeTest {
  private static final long FULL_BYTES = 1 << 20;

  @AutoClose private final TempPools pools = new TempPools();

  static Stream<String> fullSamples() {
    return TempPools.ALLOCATORS.stream()
        .flatMap(allocator -> Stream.of(allocator + "-full-clean", allocator + "-full-crashed"));
  }

  @ParameterizedTest
  @MethodSource("fullSamples")
  void aFullPoolOpensWholeKeepsItsSizeAndFormatAndReusesWhatIsRemoved(String name)
      throws IOException {
    Path pool = unpack(name);
    TempPools.assertSound(pool);
    Store store = pools.open(pool, TempPools.in(Durability.SYNC));
    assertEquals(name.endsWith("crashed"), store.recovery().recovered());
    assertWhole(store);
    for (Table table : tables(store)) {
      assertThrows(PoolFullException.class, () -> table.add(-1, 0));
      assertTrue(table.remove(7) && table.add(7, ~7));
    }
    assertEquals(LimitsGenerator.value(7), bytes(store).remove("key 7"));
    bytes(store).put("key 7", LimitsGenerator.value(7));
    assertEquals(0, store.compact());
    assertThat(pool).hasSize(FULL_BYTES);
    store = pools.reopen(store);
    assertWhole(store);

    assertTrue(store.drop("bytes"));
    assertTrue(store.hashMap("new").put(1, 2));
    assertType(Subject.OLD_HASH, store, "new");
    assertEquals(2, pools.reopen(store).hashMap("new").get(1));
    assertThat(pool).hasSize(FULL_BYTES);
    assertEquals(1, format(pool));
  }

  @Test
  void aPoolThatCanGrowGetsNewMapsBesideItsOldOnesAndSurvivesACrash() throws IOException {
    Store store = pools.open(unpack("growing-crashed"));
    assertWhole(store);
    assertEquals(1, format(pools.path(store)));
    Map<Long, Long> entries = entries(3000, key -> key, key -> -key);
    store.hashMap("new hash").asMap().putAll(entries);
    store.orderedMap("new ordered").asMap().putAll(entries);
    store.map("new bytes", Codec.longs(), Codec.longs()).putAll(entries);
    store.sortedMap("new sorted", Codec.longs(), Codec.longs()).putAll(entries);
    tables(store).forEach(table -> assertTrue(table.remove(7) && table.add(7, ~7)));

    Store recovered = pools.crash(store);
    assertWhole(recovered);
    Sample.MAPS.forEach(old -> assertType(old, recovered, old.name()));
    for (Subject map : Subject.blockMaps()) {
      assertType(map, recovered, "new " + map);
      assertEquals(entries, map.named("new " + map).openPlainMap(recovered));
    }
    recovered.close();
    TempPools.assertSound(pools.path(recovered));
    assertEquals(2, format(pools.path(recovered)), "release 1.0 must refuse it");
  }

  @Test
  void aBackupTurnsOldMapsIntoNewOnesWithChecksums() throws IOException {
    Path copy = pools.newPath();
    pools.open(unpack("trace-full-crashed")).backup(copy);
    TempPools.assertSound(copy);
    assertEquals(2, format(copy));
    try (Store store = Store.open(copy, TempPools.FAST)) {
      assertWhole(store);
      for (Subject map : List.of(Subject.HASH, Subject.ORDERED, Subject.BYTES)) {
        assertType(map, store, map.name());
      }
    }

    byte[] file = Files.readAllBytes(copy);
    int at = new String(file, StandardCharsets.ISO_8859_1).indexOf("key 8value 8");
    file[at + "key 8value ".length()] ^= 1;
    Store damaged = pools.open(Files.write(copy, file));
    assertThatThrownBy(() -> bytes(damaged).get("key 8"))
        .isInstanceOf(DamagedPoolException.class)
        .hasMessageContaining("checksum");
  }

  @Test
  void aNewPoolKeepsTheFormatOfRelease1UntilItsFirstMap() throws IOException {
    Store store = pools.create(TempPools.UNHURRIED);
    store.list("list", Algorithm.PD).add(1);
    store = pools.reopen(store);
    assertEquals(1, format(pools.path(store)));
    store.hashMap("hash").put(1, 2);
    store.drop("hash");
    store.close();
    assertEquals(2, format(pools.path(store)));
  }

  private Path unpack(String name) throws IOException {
    return Sample.unpack(name + ".pool.gz", pools.newPath());
  }

  private static void assertWhole(Store store) {
    List<Map<?, ?>> found =
        Stream.<Map<?, ?>>concat(
                tables(store).stream().map(Table::contents), Stream.of(bytes(store)))
            .toList();
    for (int index = 0; index < found.size(); index++) {
      long size = store.orderedMap("sizes").get(index);
      String name = LimitsGenerator.NAMES.get(index);
      assertThat(size).isGreaterThanOrEqualTo(100);
      assertEquals(
          name.equals("bytes")
              ? entries(size, key -> "key " + key, LimitsGenerator::value)
              : entries(size, key -> key, key -> ~key),
          found.get(index),
          name);
    }
  }

  private static void assertType(Subject expected, Store store, String name) {
    assertThat(StoreAccess.typeOf(store, name)).contains(expected.type());
  }

  private static List<Table> tables(Store store) {
    return List.of(
        Table.of(store.hashMap("hash")),
        Table.of(store.orderedMap("ordered")),
        Table.of(store.list("list", Algorithm.PD)));
  }

  private static Map<String, String> bytes(Store store) {
    return store.map("bytes", Codec.string(), Codec.string());
  }

  private static <T> Map<T, T> entries(long count, LongFunction<T> keys, LongFunction<T> values) {
    Map<T, T> entries = new HashMap<>();
    LongStream.range(0, count).forEach(i -> entries.put(keys.apply(i), values.apply(i)));
    return entries;
  }

  /** The second word of the file, where release 1.0 looks for the format. */
  private static long format(Path pool) throws IOException {
    return ByteBuffer.wrap(Files.readAllBytes(pool)).order(ByteOrder.LITTLE_ENDIAN).getLong(8);
  }
}
