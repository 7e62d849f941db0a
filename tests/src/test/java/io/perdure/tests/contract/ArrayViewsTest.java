package io.perdure.tests.contract;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Arrays go by their contents in every method of a map, of its views and of its entries. */
// Error Prone warns of arrays in collections, which are the subject here.
@SuppressWarnings({"UndefinedEquals", "DistinctVarargsChecker"})
class ArrayViewsTest {
  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(1 << 20);

  /** A view, and its element for the entry from n to -n. */
  record View(Function<Map<byte[], byte[]>, Collection<?>> of, IntFunction<Object> element) {
    List<Object> elements(int... numbers) {
      return IntStream.of(numbers).mapToObj(element).toList();
    }
  }

  static Stream<View> views() {
    return Stream.of(
        new View(Map::keySet, n -> bytes(n)),
        new View(Map::values, n -> bytes(-n)),
        new View(Map::entrySet, n -> Map.entry(bytes(n), bytes(-n))));
  }

  @ParameterizedTest
  @MethodSource("views")
  void bulkMethodsOfAView(View view) {
    Map<byte[], byte[]> map = map("map", 1, 2, 3, 4, 5, 6, 7);
    Collection<?> elements = view.of.apply(map);
    assertTrue(elements.containsAll(view.elements(1, 7)));
    assertFalse(elements.containsAll(view.elements(1, 8)));
    assertTrue(elements.remove(view.element.apply(7)));
    assertFalse(elements.remove(view.element.apply(7)));
    // Fewer elements than the map has, and then more.
    assertTrue(elements.removeAll(view.elements(6)));
    assertTrue(elements.removeAll(new HashSet<>(view.elements(5, 6, 7, 8, 9, 10))));
    assertFalse(elements.retainAll(view.elements(1, 2, 3, 4)));
    assertTrue(elements.retainAll(view.elements(1, 2, 3, 9)));
    assertTrue(elements.retainAll(view.of.apply(map("other", 1, 2, 8))));
    assertEquals(List.of(1, 2), map.keySet().stream().map(key -> (int) key[0]).sorted().toList());
  }

  @Test
  void mapsAndTheirSetsAreEqualByContents() {
    Map<byte[], byte[]> map = map("map", 1, 2);
    Map<byte[], byte[]> same = map("same", 2, 1);
    for (Map<byte[], byte[]> equal : List.of(same, new HashMap<>(same))) {
      assertEquals(map, equal);
      assertEquals(map.keySet(), equal.keySet());
      assertEquals(map.entrySet(), equal.entrySet());
    }
    assertTrue(new HashSet<>(List.of(map.values())).contains(map.values()));
    assertEquals(map.hashCode(), same.hashCode());
    assertEquals(map.hashCode(), same.entrySet().hashCode());
    assertEquals(Arrays.hashCode(bytes(1)) + Arrays.hashCode(bytes(2)), map.keySet().hashCode());

    assertNotEquals(map.keySet(), Set.of(bytes(1), bytes(1)));
    assertNotEquals(map, Map.of("1", "1", "2", "2"));
    assertNotEquals(map, map("more", 1, 2, 3));
    same.put(bytes(2), bytes(2));
    assertNotEquals(map, same);
    assertNotEquals(map, new HashMap<>(same));
    assertNotEquals(map.entrySet(), same.entrySet());
  }

  @Test
  void aSetWithAComparatorDecidesWhatItContains() {
    Map<byte[], byte[]> map = map("map", 1, 2, 3, 4);
    Set<byte[]> odd = new TreeSet<>(Comparator.comparingInt(key -> key[0] % 2));
    odd.add(bytes(1));
    assertTrue(map.keySet().retainAll(odd));
    assertEquals(map, map("odd", 1, 3));
  }

  @Test
  void arraysAsValuesOnly() {
    Map<String, byte[]> map = store.map("map", Codec.string(), Codec.bytes());
    map.put("key", bytes(1));
    assertEquals(map, Map.of("key", bytes(1)));
    assertNotEquals(map, Map.of("key", bytes(2)));
    assertEquals("key".hashCode() ^ Arrays.hashCode(bytes(1)), map.hashCode());
  }

  @Test
  void entriesAreEqualByContents() {
    Map<byte[], byte[]> map = map("map", 1);
    Map.Entry<byte[], byte[]> entry = map.entrySet().iterator().next();
    assertEquals(entry, Map.entry(bytes(1), bytes(-1)));
    assertNotEquals(entry, Map.entry(bytes(1), bytes(1)));
    assertTrue(new HashSet<>(map.entrySet()).contains(entry));
  }

  @Test
  void anIteratorRemovesTheKeyThatItGaveEvenIfThatWasChanged() {
    Map<byte[], byte[]> map = map("map", 1, 2);
    Iterator<byte[]> keys = map.keySet().iterator();
    byte[] key = keys.next();
    key[0] = (byte) (3 - key[0]);
    keys.remove();
    assertEquals(1, map.size());
    assertTrue(map.containsKey(key));
  }

  private Map<byte[], byte[]> map(String name, int... numbers) {
    Map<byte[], byte[]> map = store.map(name, Codec.bytes(), Codec.bytes());
    IntStream.of(numbers).forEach(n -> map.put(bytes(n), bytes(-n)));
    return map;
  }

  private static byte[] bytes(int number) {
    return new byte[] {(byte) number};
  }
}
