package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** A map of strings that holds bytes which are not UTF-8, with our codec and with a user's. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class UndecodableTest {
  private static final byte[] BAD = {-1};

  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(1 << 20);
  private final Map<String, byte[]> raw = store.map("map", Codec.string(), Codec.bytes());

  @Parameter private boolean usersCodec;
  private ConcurrentMap<String, String> map;
  private Runnable duringDecode = () -> {};

  @BeforeEach
  void fill() {
    Codec<String> users =
        new Codec<>() {
          @Override
          public byte[] encode(String text) {
            return Codec.string().encode(text);
          }

          @Override
          public String decode(byte[] bytes) {
            duringDecode.run();
            String text = Codec.string().decode(bytes);
            Arrays.fill(bytes, (byte) 0);
            return text;
          }
        };
    map = store.map("map", Codec.string(), usersCodec ? users : Codec.string());
    map.putAll(Map.of("a", "1", "b", "2"));
    raw.put("bad", BAD);
  }

  @AfterEach
  void nothingLeakedOrLeftForRecovery() {
    assertFalse(pools.reopen(store).recovery().recovered());
  }

  @Test
  void keysNeedNoValues() {
    assertThat(new ArrayList<>(map.keySet())).containsExactlyInAnyOrder("a", "b", "bad");
    assertEquals(3, map.keySet().parallelStream().count());
    assertTrue(map.containsKey("bad"));
    assertTrue(map.keySet().retainAll(Set.of("a", "bad")));
    assertTrue(map.keySet().removeIf("bad"::equals));
    assertEquals(Map.of("a", "1"), map);
  }

  @Test
  void valuesNeedNoKeys() {
    raw.remove("bad");
    Map<byte[], String> byBytes = store.map("map", Codec.bytes(), Codec.string());
    byBytes.putAll(Map.of(BAD, "3", new byte[] {-2}, "4"));
    assertThat(new ArrayList<>(map.values())).containsExactlyInAnyOrder("1", "2", "3", "4");
    assertTrue(map.containsValue("3"));
    assertTrue(map.values().remove("3"));
    assertTrue(map.values().removeIf("4"::equals));
    assertEquals(Map.of("a", "1", "b", "2"), map);
  }

  @Test
  void clearingDecodesNothing() {
    for (Runnable clear :
        List.<Runnable>of(
            map::clear, map.keySet()::clear, map.values()::clear, map.entrySet()::clear)) {
      store.map("map", Codec.bytes(), Codec.bytes()).put(BAD, BAD);
      clear.run();
      assertEquals(0, map.size());
    }
  }

  @Test
  void anUpdateThatThrowsHasChangedNothing() {
    for (Executable update :
        List.<Executable>of(
            () -> map.put("bad", "new"),
            () -> map.putIfAbsent("bad", "new"),
            () -> map.replace("bad", "new"),
            () -> map.remove("bad"),
            () -> map.compute("bad", (key, old) -> "new"),
            () -> map.computeIfAbsent("bad", key -> "new"),
            () -> map.computeIfPresent("bad", (key, old) -> null),
            () -> map.merge("bad", "new", (old, given) -> given))) {
      assertThrows(IllegalArgumentException.class, update);
      assertArrayEquals(BAD, raw.get("bad"));
    }
  }

  @Test
  void updatesThatReturnNoOldValueDoNotReadIt() {
    assertFalse(map.replace("bad", "old", "new"));
    assertFalse(map.remove("bad", "old"));
    map.putAll(Map.of("bad", "new"));
    assertEquals("new", map.get("bad"));

    Map.Entry<String, String> entry = map.entrySet().iterator().next();
    raw.put(entry.getKey(), BAD);
    entry.setValue("set");
    assertEquals("set", map.get(entry.getKey()));

    raw.put("bad", BAD);
    assertTrue(map.keySet().remove("bad"));
    assertFalse(raw.containsKey("bad"));
  }

  @Test
  void anIteratorGoesOnAfterTheValueThatItCannotDecode() {
    List<String> seen = new ArrayList<>();
    for (Iterator<String> values = map.values().iterator(); values.hasNext(); ) {
      try {
        seen.add(values.next());
      } catch (IllegalArgumentException e) {
        seen.add("thrown");
        assertThrows(IllegalStateException.class, values::remove);
      }
    }
    assertThat(seen).containsExactlyInAnyOrder("1", "2", "thrown");
  }

  @Test
  void decodingFirstCostsNoPsync() {
    long before = store.statistics().updatePsyncs();
    assertNull(map.put("c", "3"));
    assertEquals("3", map.put("c", "4"));
    assertEquals("4", map.replace("c", "5"));
    assertEquals("5", map.remove("c"));
    assertNull(map.replace("c", "6"));
    assertNull(map.remove("c"));
    assertEquals(2 + 2 + 2 + 1, store.statistics().updatePsyncs() - before);
  }

  @Test
  void racingPutsReturnEachValueOnce() {
    duringDecode = Thread::yield;
    List<String> seen =
        new ArrayList<>(
            IntStream.range(2, 2000).parallel().mapToObj(i -> map.put("a", "" + i)).toList());
    seen.add(map.get("a"));
    assertEquals(
        IntStream.range(1, 2000).boxed().toList(),
        seen.stream().map(Integer::valueOf).sorted().toList());
  }
}
