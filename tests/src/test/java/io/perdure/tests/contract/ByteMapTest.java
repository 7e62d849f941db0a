package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.PoolFullException;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Sizes, limits and space of maps of bytes and strings. */
@ParameterizedClass
@MethodSource(Subject.BYTE_MAPS)
class ByteMapTest {
  private static final int MAX_KEY = 4 << 10;
  private static final int MAX_VALUE = 16 << 20;

  @AutoClose private final TempPools pools = new TempPools();
  @Parameter private Subject subject;

  @Test
  void everyLengthAroundALineAndABlockSurvivesACrash() {
    int[] lengths =
        IntStream.concat(IntStream.range(0, 200), IntStream.rangeClosed(MAX_KEY - 100, MAX_KEY))
            .toArray();
    Store store = pools.create(4 << 20);
    for (int length : lengths) {
      assertNull(open(store).put(bytes(length), bytes(2 * length % 4099)));
    }
    Map<byte[], byte[]> map = open(pools.crash(store));
    assertEquals(lengths.length, map.size());
    for (int length : lengths) {
      assertArrayEquals(bytes(2 * length % 4099), map.get(bytes(length)));
    }
  }

  @Test
  void replacingValuesOfManySizesKeepsThePoolWithinTwiceItsContents() {
    Store store = pools.create(TempPools.FAST);
    Map<byte[], byte[]> map = open(store);
    SplittableRandom random = new SplittableRandom(1);
    for (int step = 0; step < 100_000; step++) {
      int key = random.nextInt(10_000);
      map.put(new byte[] {(byte) key, (byte) (key >> 8)}, new byte[random.nextInt(3000)]);
    }
    assertThat(store.statistics().poolBytes()).isLessThan(2 * store.statistics().liveBytes());
  }

  @Test
  void theLargestKeyAndValueFitAndOneByteMoreIsRefused() {
    Store store = pools.create(TempPools.FAST);
    Map<byte[], byte[]> map = open(store);
    byte[] key = bytes(MAX_KEY);
    byte[] value = bytes(MAX_VALUE);
    map.put(key, value);

    assertThatThrownBy(() -> map.put(bytes(MAX_KEY + 1), bytes(1)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("key", "4096", "4097");
    byte[] tooLong = new byte[MAX_VALUE + 1];
    List<Runnable> updates =
        List.of(
            () -> map.put(key, tooLong),
            () -> map.putIfAbsent(bytes(1), tooLong),
            () -> map.replace(key, tooLong),
            () -> map.merge(key, bytes(1), (old, same) -> tooLong));
    for (Runnable update : updates) {
      assertThatThrownBy(update::run)
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContainingAll("value", "16777216", "16777217");
    }
    assertNull(map.get(bytes(MAX_KEY + 1)));

    Map<byte[], byte[]> recovered = open(pools.crash(store));
    assertEquals(1, recovered.size());
    assertArrayEquals(value, recovered.get(key));
    assertArrayEquals(key, recovered.keySet().iterator().next());
  }

  @Test
  void spaceFreedAtOneSizeServesAnother() {
    Store store = pools.create(4 << 20);
    Map<String, byte[]> map = subject.openByteMap(store, Codec.string(), Codec.bytes());
    for (int length : List.of(200, 100_000, 1000, 1 << 20, 200)) {
      int count = fill(map, length);
      assertThat((long) count * length).as("values of %d bytes", length).isGreaterThan(2 << 20);
      map.clear();
      assertEquals(subject.emptiedBytes(), store.statistics().liveBytes());
    }
    // Holes between live records add up too.
    int count = fill(map, 200);
    IntStream.range(0, count / 2).forEach(i -> map.remove("key " + 2 * i));
    map.put("large", bytes(1 << 20));
    Store recovered = pools.crash(store);
    assertArrayEquals(
        bytes(1 << 20), subject.openByteMap(recovered, Codec.string(), Codec.bytes()).get("large"));
  }

  @Test
  void spaceFreedByValuesServesAMapOfLongs() {
    Store store = pools.create(4 << 20);
    Map<String, byte[]> map = subject.openByteMap(store, Codec.string(), Codec.bytes());
    fill(map, 10_000);
    map.clear();
    // Either map needs more than half of the pool for these keys.
    Subject longs = subject.usesBlocks() ? Subject.ORDERED : Subject.OLD_ORDERED;
    long[] keys = LongStream.range(0, subject.usesBlocks() ? 90_000 : 40_000).toArray();
    longs.openLongMap(store).putAll(keys, keys);
    assertThat(store.statistics().liveBytes()).isGreaterThan(2 << 20);
    assertEquals(keys.length, longs.open(pools.crash(store)).size());
  }

  @Test
  void aValueThatDoesNotFitLeavesTheOldOneAndLeaksNothing() {
    Store store = pools.create(1 << 20);
    Map<byte[], byte[]> map = open(store);
    map.put(bytes(3), bytes(10));
    long live = store.statistics().liveBytes();
    assertThrows(PoolFullException.class, () -> map.put(bytes(3), bytes(1 << 20)));
    assertEquals(live, store.statistics().liveBytes());
    assertArrayEquals(bytes(10), open(pools.reopen(store)).get(bytes(3)));
  }

  @Test
  void arraysAreCopiedAndComparedByTheirBytes() {
    ConcurrentMap<byte[], byte[]> map = open(pools.create(1 << 20));
    byte[] key = bytes(5);
    byte[] value = bytes(6);
    map.put(key, value);
    key[0]++;
    value[0]++;
    map.get(bytes(5))[0]++;
    assertFalse(map.containsKey(key));
    assertFalse(map.replace(bytes(5), value, bytes(7)));
    assertTrue(map.containsValue(bytes(6)));
    assertTrue(map.replace(bytes(5), bytes(6), bytes(7)));
    assertTrue(map.remove(bytes(5), bytes(7)));
  }

  @Test
  void stringsAreUtf8AndNeverMangled() {
    Store store = pools.create(1 << 20);
    Map<String, String> map = subject.openByteMap(store, Codec.string(), Codec.string());
    Map<String, String> model = Map.of("", "", "\0", "é", "日本語", "😀");
    map.putAll(model);
    assertEquals(model, map);
    assertThrows(IllegalArgumentException.class, () -> map.put("\ud83d", "half a pair"));

    open(store).put(new byte[] {'k'}, new byte[] {(byte) 0xff});
    assertThrows(IllegalArgumentException.class, () -> map.get("k"));
    assertArrayEquals(new byte[] {(byte) 0xc3, (byte) 0xa9}, open(store).get(new byte[1]));
  }

  private static int fill(Map<String, byte[]> map, int length) {
    byte[] value = bytes(length);
    assertThrows(
        PoolFullException.class,
        () -> IntStream.range(0, 1 << 20).forEach(i -> map.put("key " + i, value)));
    return map.size();
  }

  private ConcurrentMap<byte[], byte[]> open(Store store) {
    return subject.openByteMap(store, Codec.bytes(), Codec.bytes());
  }

  /** The same bytes for the same length. */
  private static byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(length).nextBytes(bytes);
    return bytes;
  }
}
