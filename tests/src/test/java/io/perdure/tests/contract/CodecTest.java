package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.store.Codec;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The codec for longs, and a user's codec that returns the same array every time. */
class CodecTest {
  @AutoClose private final TempPools pools = new TempPools();

  private final Codec<Integer> reusing =
      new Codec<>() {
        private final byte[] array = new byte[1];

        @Override
        public byte[] encode(Integer number) {
          array[0] = number.byteValue();
          return array;
        }

        @Override
        public Integer decode(byte[] bytes) {
          return (int) bytes[0];
        }
      };

  @Test
  void theBytesOfLongsSortAsTheNumbersDo() {
    List<byte[]> encoded = Keys.EXTREME.stream().map(Codec.longs()::encode).toList();
    assertThat(encoded).isSortedAccordingTo(Arrays::compareUnsigned);
    assertEquals(Keys.EXTREME, encoded.stream().map(Codec.longs()::decode).toList());
    // Pools hold these bytes, so they must not change.
    assertEquals("8000000000000102", HexFormat.of().formatHex(Codec.longs().encode(258L)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 7, 9})
  void onlyEightBytesAreALong(int length) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Codec.longs().decode(new byte[length]))
        .withMessageContaining(length + " stored bytes are not a long");
  }

  @ParameterizedTest
  @MethodSource(Subject.BYTE_MAPS)
  void aCodecMayUseItsArrayAgain(Subject subject) {
    Map<Integer, Integer> map = subject.openByteMap(pools.create(1 << 20), reusing, reusing);
    map.putAll(Map.of(1, 11, 2, 12, 3, 13));
    assertEquals(Map.of(1, 11, 2, 12, 3, 13), map);
    map.put(4, 14);
    assertFalse(map.replace(1, 99, 11));
    assertTrue(map.replace(1, 11, 21));
    assertTrue(map.remove(2, 12));
    map.merge(3, 10, Integer::sum);
    assertEquals(Map.of(1, 21, 3, 23, 4, 14), map);
    if (map instanceof NavigableMap<Integer, Integer> sorted) {
      assertEquals(Map.of(3, 23), sorted.subMap(2, 4));
      assertThat(sorted.comparator().compare(1, 2)).isNegative();
    }
  }
}
