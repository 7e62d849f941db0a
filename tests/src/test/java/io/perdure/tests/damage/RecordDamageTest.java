package io.perdure.tests.damage;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.DamagedPoolException;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Damage to the keys and values of the two maps of bytes that have checksums. */
@ParameterizedClass
@ValueSource(strings = {"bytes", "sorted"})
class RecordDamageTest {
  private static final String SHORT_KEY = "acct";
  private static final String LONG_KEY = "0123456789abcdef".repeat(256);

  @Parameter String name;

  @AutoClose private final TempPools pools = new TempPools();
  private final Map<String, String> contents = new HashMap<>();
  private Path pool;
  private TreeBytes tree;

  @BeforeEach
  void build() {
    for (int key = 0; key < 100; key++) {
      contents.put("key " + key, "value " + key);
    }
    contents.put(SHORT_KEY, "1000");
    contents.put(LONG_KEY, "long value ".repeat(1000));
    pool = Specimen.create(pools, "trace", Specimen.TREES, new SplittableRandom(1));
    try (Store store = Store.open(pool, TempPools.FAST)) {
      open(store).putAll(contents);
    }
    tree = new TreeBytes(PoolBytes.read(pool), name);
    assertThat(tree.branches).isNotEmpty();
  }

  @Test
  void everyBitOfAShortKeyAndValueIsGuarded() {
    long[] payload = tree.payload(record(SHORT_KEY));
    assertThat(payload).hasSize(8);
    for (int bit = 0; bit < payload.length * Byte.SIZE; bit++) {
      assertGuarded(SHORT_KEY, payload, bit / Byte.SIZE, bit % Byte.SIZE);
    }
  }

  @Test
  void theEndsOfALongKeyAndValueAndOfEachExtentAreGuarded() {
    long[] payload = tree.payload(record(LONG_KEY));
    List<Integer> ends = List.of(0, LONG_KEY.length() - 1, LONG_KEY.length(), payload.length - 1);
    assertThat(tree.extents(record(LONG_KEY))).hasSizeGreaterThan(3);
    for (int at = 0; at < payload.length; at++) {
      if (ends.contains(at) || payload[at + 1] - payload[at - 1] != 2) {
        assertGuarded(LONG_KEY, payload, at, at % Byte.SIZE);
      }
    }
  }

  @Test
  void checkNamesEachDamagedRecord() {
    long[] records = LongStream.range(0, 100).map(key -> record("key " + key)).toArray();
    PoolBytes.edit(
        pool,
        bytes -> {
          for (int i = 0; i < records.length; i++) {
            bytes.flip(tree.payload(records[i])[i % 2 == 0 ? 0 : 8], 1);
          }
        });
    assertThat(Store.check(pool))
        .map(finding -> Long.parseLong(finding.replaceAll(".*offset ", "")))
        .containsExactlyInAnyOrderElementsOf(
            LongStream.of(records).map(TreeBytes::offset).boxed().toList());
  }

  @Test
  void aLateLinkThatLeadsIntoAnotherMapCannotFreeItsLines() {
    String other = name.equals("bytes") ? "sorted" : "bytes";
    try (Store store = Store.open(pool, TempPools.FAST)) {
      open(store, other).put("other", "x".repeat(8000));
    }
    TreeBytes neighbour = new TreeBytes(PoolBytes.read(pool), other);
    long[] foreign = neighbour.extents(neighbour.records.getFirst());
    long[] extents = tree.extents(record(LONG_KEY));
    long link = TreeBytes.offset(extents[extents.length - 2]);
    PoolBytes.edit(pool, bytes -> bytes.set(link, foreign[foreign.length - 1]));

    Map<String, String> map = open(pools.open(pool));
    assertThatThrownBy(() -> map.keySet().remove(LONG_KEY))
        .isInstanceOf(DamagedPoolException.class);
  }

  /** Flips a bit in one of the bytes of a sound record. */
  private void assertGuarded(String key, long[] payload, int at, int bit) {
    PoolBytes damaged = new PoolBytes(tree.bytes.array().clone());
    damaged.flip(payload[at], 1 << bit);
    damaged.write(pool);
    boolean inKey = at < key.length();
    String finding =
        "in '%s', a %s fails its checksum, in the record at offset %d"
            .formatted(name, inKey ? "key" : "value", payload[0] - TreeBytes.KEY);
    Map<String, String> others = new HashMap<>(contents);
    others.remove(key);

    Path copy = pools.newPath();
    assertThat(Store.check(pool)).containsExactly(finding);
    assertThat(Store.salvage(pool, copy)).containsExactly(finding);
    try (Store store = Store.open(copy, TempPools.FAST)) {
      assertThat(new HashMap<>(open(store))).isEqualTo(others);
    }

    try (Store store = Store.open(pool, TempPools.FAST)) {
      Map<String, String> map = open(store);
      byte[] buffer = new byte[payload.length];
      for (Runnable read :
          List.<Runnable>of(
              () -> map.get(key),
              () -> map.forEach((_, _) -> {}),
              () -> store.valueReader(name).read(key.getBytes(US_ASCII), buffer, 0))) {
        assertThatThrownBy(read::run)
            .isInstanceOf(DamagedPoolException.class)
            .hasMessageContaining(finding);
      }
      others.forEach((other, value) -> assertThat(map.get(other)).isEqualTo(value));
      if (inKey) {
        return;
      }
      if (bit % 2 == 0) {
        assertThat(map.keySet().remove(key)).isTrue();
      } else {
        map.putAll(Map.of(key, "mended"));
        others.put(key, "mended");
      }
      assertThat(new HashMap<>(map)).isEqualTo(others);
    }
    TempPools.assertSound(pool);
  }

  private long record(String key) {
    return tree.records.stream()
        .filter(record -> text(record).equals(key + contents.get(key)))
        .findFirst()
        .orElseThrow();
  }

  private String text(long record) {
    StringBuilder text = new StringBuilder();
    LongStream.of(tree.payload(record))
        .forEach(at -> text.append((char) tree.bytes.array()[(int) at]));
    return text.toString();
  }

  private Map<String, String> open(Store store) {
    return open(store, name);
  }

  private static Map<String, String> open(Store store, String name) {
    return name.equals("sorted")
        ? store.sortedMap(name, Codec.string(), Codec.string())
        : store.map(name, Codec.string(), Codec.string());
  }
}
