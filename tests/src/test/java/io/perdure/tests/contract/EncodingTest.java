package io.perdure.tests.contract;

import static java.util.Arrays.asList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.perdure.store.Codec;
import io.perdure.store.Tuple;
import io.perdure.store.internal.Schema;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes of the built-in codecs, their order, and the texts that a schema makes of them. */
class EncodingTest {
  private static final List<String> STRINGS =
      asList(null, "", "\0", "\0\0", "\0\1", "\1", "\\N", "\\NN", "\\\\N", "a", "a\0", "ab", "😀");

  private enum Colour {
    RED {},
    GREEN
  }

  private record Small(boolean flag, byte tiny, short little, char letter, float fraction) {}

  private record Inner(String text, Colour colour) {}

  private record Outer(Inner inner, Long number) {}

  /** Objects in their natural order. */
  record Rising<T>(Codec<T> codec, List<T> objects) {
    @Override
    public String toString() {
      return codec.toString();
    }
  }

  static Stream<Rising<?>> samples() {
    List<Long> halves = List.of(Long.MIN_VALUE, -1L, 0L, Long.MAX_VALUE);
    List<byte[]> arrays = asList(null, hex(""), hex("00"), hex("0001"), hex("00ff"), hex("ff"));
    List<Tuple> pairs = new ArrayList<>();
    STRINGS.forEach(text -> arrays.forEach(array -> pairs.add(Tuple.of(text, array))));
    return Stream.of(
        sorted(Codec.ints(), Stream.of(Integer.MIN_VALUE, -256, -1, 0, 255, Integer.MAX_VALUE)),
        sorted(
            Codec.doubles(),
            Stream.of(0.0, Double.MIN_VALUE, 0.1, Double.MAX_VALUE, 1 / 0.0)
                .flatMap(number -> Stream.of(number, -number, Double.NaN))
                .distinct()),
        sorted(
            Codec.uuid(),
            halves.stream().flatMap(high -> halves.stream().map(low -> new UUID(high, low)))),
        sorted(
            Codec.instant(),
            Stream.concat(
                Stream.of(Instant.MIN, Instant.MAX),
                Stream.of(-1_000_000_001, -2, -1, 0, 1).map(Instant.EPOCH::plusNanos))),
        sorted(Codec.enums(DayOfWeek.class), Stream.of(DayOfWeek.values())),
        new Rising<>(Codec.tuple(Codec.string(), Codec.bytes()), pairs),
        new Rising<>(
            Codec.record(Small.class),
            List.of(
                new Small(false, (byte) -1, (short) -1, '\0', -1f),
                new Small(false, (byte) -1, (short) -1, '\0', -0f),
                new Small(false, (byte) -1, (short) -1, '\0', 0f),
                new Small(false, (byte) -1, (short) -1, (char) 0xd800, Float.NaN),
                new Small(false, (byte) -1, (short) 0, 'U', 0.1f),
                new Small(false, (byte) 0, (short) -1, 'a', 0f),
                new Small(true, (byte) -1, (short) -1, 'a', 0f))),
        new Rising<>(
            Codec.record(Outer.class),
            List.of(
                new Outer(null, null),
                new Outer(null, 7L),
                new Outer(new Inner(null, null), -1L),
                new Outer(new Inner("\\NN", Colour.RED), 0L),
                new Outer(new Inner("\\NN", Colour.GREEN), null))));
  }

  @ParameterizedTest
  @MethodSource("samples")
  <T> void theBytesKeepTheOrderAndGiveTheObjectAndItsTextsBack(Rising<T> sample) {
    Schema schema = Schema.parse(sample.codec.toString());
    byte[] previous = {};
    for (T object : sample.objects) {
      byte[] bytes = sample.codec.encode(object);
      assertTrue(Arrays.compareUnsigned(previous, bytes) < 0, object::toString);
      assertEquals(object, sample.codec.decode(bytes));
      assertThat(schema.toTexts(bytes)).hasSameSizeAs(schema.columns("key"));
      assertArrayEquals(bytes, schema.fromTexts(schema.toTexts(bytes)));
      previous = bytes;
    }
  }

  @ParameterizedTest
  @MethodSource("samples")
  <T> void otherBytesAreRefusedOrAreAnotherObject(Rising<T> sample) {
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    for (int i = 0; i < 300; i++) {
      byte[] sound = sample.codec.encode(sample.objects.get(i % sample.objects.size()));
      byte[] bytes = Arrays.copyOf(sound, sound.length + random.nextInt(-1, 2));
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(-2, 3);
      try {
        assertArrayEquals(bytes, sample.codec.encode(sample.codec.decode(bytes.clone())));
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageContaining("stored");
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 299);
  }

  @Test
  void theBytesAndNamesThatPoolsHoldDoNotChange() {
    Codec<Tuple> codec =
        Codec.tuple(
            Codec.ints(),
            Codec.doubles(),
            Codec.uuid(),
            Codec.instant(),
            Codec.record(Inner.class),
            Codec.longs(),
            Codec.record(Small.class));
    assertEquals(
        "tuple(int,double,uuid,instant,record(text:string,colour:enum(RED,GREEN)),long,"
            + "record(flag:boolean,tiny:byte,little:short,letter:char,fraction:float))",
        codec.toString());
    assertArrayEquals(
        hex(
            "01 7fffffff  01 bff0000000000000  01 8000000000000001 8000000000000002"
                + "  01 7fffffffffffffff 00000003  01 01 61 0001 0001 01 0001 01 0000  00"
                + "  01 0101 0181 018102 010141 01bf8ccccd 0000"),
        codec.encode(
            Tuple.of(
                -1,
                1.0,
                new UUID(1, 2),
                Instant.ofEpochSecond(-1, 3),
                new Inner("a", Colour.GREEN),
                null,
                new Small(true, (byte) 1, (short) 258, 'Ł', 1.1f))));
  }

  @Test
  void everyNanIsOneKey() {
    assertArrayEquals(
        Codec.doubles().encode(Double.NaN), Codec.doubles().encode(Double.longBitsToDouble(-1)));
  }

  @Test
  void aClassThatCannotBeStoredIsRefusedWithTheCause() throws ClassNotFoundException {
    record Listed(List<String> tags) {}
    record Chain(Chain next) {}
    record Empty() {}
    assertThatThrownBy(() -> Codec.record(Listed.class))
        .hasMessageContainingAll("'tags'", "List<java.lang.String>", "write a codec");
    assertThatThrownBy(() -> Codec.record(Chain.class)).hasMessageContaining("contains itself");
    assertThatThrownBy(() -> Codec.record(Empty.class)).hasMessageContaining("with components");
    Class<?> closed = Class.forName("jdk.internal.foreign.abi.VMStorage");
    assertThatThrownBy(() -> Codec.record(closed.asSubclass(Record.class)))
        .hasMessageContainingAll("opens jdk.internal.foreign.abi to io.perdure.store", "java.base");
    assertThatThrownBy(() -> Codec.named("a,b", Codec.bytes())).hasMessageContaining("'a,b'");
    assertThatThrownBy(Codec::tuple).hasMessageContaining("at least one");
  }

  @Test
  void aRecordThatRefusesItsComponentsSaysSo() {
    record Positive(long number) {
      Positive {
        if (number <= 0) {
          throw new ArithmeticException();
        }
      }
    }
    Codec<Positive> codec = Codec.record(Positive.class);
    Codec<Tuple> raw = Codec.tuple(Codec.longs());
    assertEquals(new Positive(1), codec.decode(raw.encode(Tuple.of(1L))));
    assertThrows(ArithmeticException.class, () -> codec.decode(raw.encode(Tuple.of(0L))));
    assertThatThrownBy(() -> codec.decode(raw.encode(Tuple.of((Object) null))))
        .hasMessageContaining("'number' is null");
    assertThatThrownBy(() -> raw.encode(Tuple.of(1)))
        .isInstanceOf(ClassCastException.class)
        .hasMessageContaining("component 0 of tuple(long)");
  }

  @Test
  void aSchemaNamesItsColumnsAndReadsPrefixes() {
    Schema schema = Schema.parse("record(a: tuple(string, int), b: named(json))");
    assertThat(schema.columns("key").stream().map(Schema.Column::name))
        .containsExactly("key.a.0", "key.a.1", "key.b");
    assertEquals(new Schema.Custom("json"), schema.columns("key").getLast().type());
    assertThat(schema.fromTexts(List.of("x", "1", "ff")))
        .startsWith(schema.prefixFromTexts(List.of("x", "1")));
    assertThatThrownBy(() -> schema.prefixFromTexts(List.of("x"))).hasMessageContaining("columns");
    assertThatThrownBy(() -> schema.fromTexts(List.of("\\NN", "1", "ff")))
        .hasMessageContaining("null record");
  }

  @ParameterizedTest
  @CsvSource({
    "int,2147483648",
    "double,1d",
    "double,1e999",
    "float,1e39",
    "uuid,1-1-1-1-1",
    "instant,2026-01-01",
    "boolean,yes",
    "char,ab",
    "bytes,abc",
    "enum(A),B"
  })
  void aTextThatWouldBeMisreadIsRefused(String name, String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schema.parse(name).fromTexts(List.of(text)))
        .withMessageStartingWith("'" + text + "' is not");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "longs", "long long", "tuple()", "tuple(int", "record(int)"})
  void aMalformedNameIsRefused(String name) {
    assertThatThrownBy(() -> Schema.parse(name)).hasMessageContaining("not the name of a codec");
    assertThatThrownBy(() -> Schema.parse("tuple(".repeat(100_000) + name))
        .hasMessageContaining("levels");
  }

  private static <T extends Comparable<T>> Rising<T> sorted(Codec<T> codec, Stream<T> objects) {
    return new Rising<>(codec, objects.sorted().toList());
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }
}
