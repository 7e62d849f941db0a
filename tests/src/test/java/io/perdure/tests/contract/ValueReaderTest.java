package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.perdure.PerdureException;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.ValueReader;
import io.perdure.tests.support.PaddedLongs;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Reading a value into the caller's array. */
@ParameterizedClass
@MethodSource(Subject.BYTE_MAPS)
class ValueReaderTest {
  private static final byte[] KEY = {1, 2, 3};

  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(1 << 20);
  @Parameter private Subject subject;
  private Map<byte[], byte[]> map;
  private ValueReader reader;

  @BeforeEach
  void open() {
    map = subject.openByteMap(store, Codec.bytes(), Codec.bytes());
    reader = store.valueReader(subject.name());
  }

  @Test
  void aValueIsCopiedIfItFitsAndNoOtherByteChanges() {
    for (int length : List.of(0, 1, 7, 8, 64, 4096, 100_000)) {
      byte[] value = new byte[length];
      new SplittableRandom(length).nextBytes(value);
      map.put(KEY, value);
      // The value ends before the buffer does, with it, and one byte beyond it.
      for (int offset = 0; offset <= Math.min(4, length + 3); offset++) {
        byte[] buffer = new byte[length + 3];
        Arrays.fill(buffer, (byte) 7);
        byte[] expected = buffer.clone();
        if (offset <= 3) {
          System.arraycopy(value, 0, expected, offset, length);
        }
        assertEquals(length, reader.read(KEY, buffer, offset));
        assertArrayEquals(expected, buffer);
      }
      assertEquals(length, reader.read(KEY, new byte[0], 0));
    }
  }

  @Test
  void anAbsentKeyGivesMinusOne() {
    byte[] buffer = new byte[8];
    assertEquals(-1, reader.read(KEY, buffer, 0));
    map.put(KEY, KEY);
    for (int length : List.of(0, 2, 4, 5000)) {
      assertEquals(-1, reader.read(Arrays.copyOf(KEY, length), buffer, 0));
    }
    map.remove(KEY);
    assertEquals(-1, reader.read(KEY, buffer, 0));
    assertThat(buffer).containsOnly(0);
  }

  @Test
  void badArgumentsAndNamesAreRefused() {
    assertThrows(IndexOutOfBoundsException.class, () -> reader.read(KEY, new byte[4], -1));
    assertThrows(IndexOutOfBoundsException.class, () -> reader.read(KEY, new byte[4], 5));
    assertThrows(NullPointerException.class, () -> reader.read(null, new byte[4], 0));
    assertThrows(NullPointerException.class, () -> reader.read(KEY, null, 0));
    store.hashMap("longs");
    assertThatThrownBy(() -> store.valueReader("longs"))
        .isInstanceOf(PerdureException.class)
        .hasMessageContaining("'longs' is a hash map");
    assertThatThrownBy(() -> store.valueReader("absent"))
        .isInstanceOf(PerdureException.class)
        .hasMessageContaining("no map named 'absent'");
    assertThat(store.structures()).hasSize(2);
  }

  @Test
  void itThrowsOnceItsMapIsGone() {
    store.drop(subject.name());
    assertThatIllegalStateException()
        .isThrownBy(() -> reader.read(KEY, new byte[4], 0))
        .withMessageContaining("dropped");
    open();
    store.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> reader.read(KEY, new byte[4], 0))
        .withMessageContaining("closed");
  }

  @Test
  void noValueIsTornWhileOthersReplaceIt() {
    Threads.run(
        3,
        thread -> {
          byte[] buffer = new byte[10_000];
          for (long step = 0; step < 3000; step++) {
            map.put(KEY, PaddedLongs.VALUES.encode(3 * step + thread));
            int length = reader.read(KEY, buffer, 0);
            assertThat(PaddedLongs.VALUES.decode(Arrays.copyOf(buffer, length)))
                .isBetween(0L, 9000L);
          }
        });
  }
}
