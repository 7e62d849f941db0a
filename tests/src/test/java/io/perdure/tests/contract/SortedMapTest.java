package io.perdure.tests.contract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.perdure.store.Codec;
import io.perdure.store.DurableSortedMap;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The order of keys of bytes. */
class SortedMapTest {
  /** More than the leaves under one branch can hold, so the tree has three levels. */
  private static final int TALL = 11_000;

  /** Each character is one byte, so strings sort as their unsigned bytes do. */
  private static final Codec<String> OCTETS =
      new Codec<>() {
        @Override
        public byte[] encode(String text) {
          return text.getBytes(ISO_8859_1);
        }

        @Override
        public String decode(byte[] bytes) {
          return new String(bytes, ISO_8859_1);
        }
      };

  @AutoClose private final TempPools pools = new TempPools();

  static List<Arguments> keys() {
    String prefix = "tenant/0042/orders/".repeat(4);
    String longest = "\377".repeat(4096);
    return List.of(
        argumentSet("rising after a long prefix", list(TALL, i -> prefix + (1_000_000 + i))),
        argumentSet(
            "falling, and alike in the middle",
            list(TALL, i -> (199 - i / 2000) + prefix + (99_999 - i))),
        argumentSet(
            "all short keys of 0x00, a and 0xff", shuffled(list(TALL, SortedMapTest::word))),
        argumentSet("zeros of every length", shuffled(list(600, "\0"::repeat))),
        argumentSet("up to 4 KiB of 0xff", shuffled(list(400, longest::substring))));
  }

  @ParameterizedTest
  @MethodSource("keys")
  void agreesWithATreeMap(List<String> keys) {
    new NavigableModel<>(SortedMapTest::open, keys).run(pools);
  }

  @Test
  void aPrefixMapHasJustTheKeysThatBeginWithIt() {
    List<String> keys = list(1000, SortedMapTest::word).stream().sorted().toList();
    DurableSortedMap<String, Long> map = open(pools.create(1 << 20));
    keys.forEach(key -> map.put(key, 0L));
    for (String prefix : List.of("", "\0", "\0\0", "a", "a\377", "\376", "\377", "\377\377", "b")) {
      List<String> expected = keys.stream().filter(key -> key.startsWith(prefix)).toList();
      NavigableMap<String, Long> view = map.prefixMap(prefix);
      assertEquals(expected, List.copyOf(view.keySet()));
      assertEquals(expected.reversed(), List.copyOf(view.descendingKeySet()));
      assertEquals(expected.size(), view.size());
    }

    NavigableMap<String, Long> view = map.prefixMap("a\377");
    assertThrows(IllegalArgumentException.class, () -> view.put("b", 1L));
    assertNull(view.remove("a"));
    view.clear();
    assertEquals(
        keys.stream().filter(key -> !key.startsWith("a\377")).toList(), List.copyOf(map.keySet()));
  }

  @Test
  void aBoundMayBeLongerThanAnyKey() {
    DurableSortedMap<String, Long> map = open(pools.create(1 << 20));
    String longest = "k".repeat(4096);
    List.of("a", longest, "z").forEach(key -> map.put(key, 0L));
    assertEquals("z", map.higherKey(longest));
    assertEquals(longest, map.floorKey(longest + longest));
    assertThat(map.prefixMap(longest + "k")).isEmpty();
  }

  @Test
  void stringsSortByCodePointAndTheComparatorAgrees() {
    // String.compareTo would put the last before the one ahead of it.
    List<String> keys = List.of("", "Z", "a", "é", "\uffff", "😀");
    NavigableMap<String, Long> map =
        pools.create(1 << 20).sortedMap("map", Codec.string(), Codec.longs());
    shuffled(keys).forEach(key -> map.put(key, 0L));
    assertEquals(keys, List.copyOf(map.keySet()));
    assertEquals(keys, shuffled(keys).stream().sorted(map.comparator()).toList());
    assertEquals(keys.reversed(), keys.stream().sorted(map.descendingMap().comparator()).toList());
  }

  private static DurableSortedMap<String, Long> open(Store store) {
    return store.sortedMap("map", OCTETS, Codec.longs());
  }

  /** Numbers all the strings of 0x00, 'a' and 0xff, from the empty one on. */
  private static String word(int number) {
    return number == 0 ? "" : word((number - 1) / 3) + "\0a\377".charAt((number - 1) % 3);
  }

  private static List<String> list(int count, IntFunction<String> key) {
    return IntStream.range(0, count).mapToObj(key).toList();
  }

  private static List<String> shuffled(List<String> keys) {
    List<String> copy = new ArrayList<>(keys);
    Collections.shuffle(copy, new Random(1));
    return copy;
  }
}
