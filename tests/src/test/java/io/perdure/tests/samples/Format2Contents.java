package io.perdure.tests.samples;

import static io.perdure.store.Codec.bytes;
import static io.perdure.store.Codec.doubles;
import static io.perdure.store.Codec.enums;
import static io.perdure.store.Codec.instant;
import static io.perdure.store.Codec.ints;
import static io.perdure.store.Codec.longs;
import static io.perdure.store.Codec.string;
import static io.perdure.store.Codec.uuid;

import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.Tuple;
import io.perdure.tests.support.ListConfiguration;
import io.perdure.tests.support.PaddedLongs;
import io.perdure.tests.support.Subject;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What each sample pool of format 2 holds. The files were made from this description, so it must
 * not change.
 */
final class Format2Contents {
  enum Role {
    GUEST,
    ADMIN;

    static Role of(int i) {
      return i % 2 == 0 ? GUEST : ADMIN;
    }
  }

  record Place(String city, Role role) {}

  /** It has the types that only a component can have, and a name that takes two pieces. */
  record Account(
      boolean aBoolean,
      byte aByte,
      short aShort,
      char aCharacter,
      float aFloat,
      Long aNumberThatMayBeNull,
      String aTextWithAZeroByteInIt,
      UUID anIdentifier,
      Instant aMomentInTime,
      Place aRecordWithinTheRecord) {
    static Account of(int i) {
      return new Account(
          i % 2 == 0,
          (byte) -i,
          (short) (300 * i),
          (char) ('α' + i),
          i - 2.5f,
          i % 3 == 0 ? null : Long.valueOf(-i),
          "a\0" + i,
          new UUID(i, -i),
          Instant.ofEpochSecond(-i, i),
          new Place("city " + i, Role.of(i)));
    }
  }

  /**
   * A structure, whose keys and values are numbered from 0 to {@code size}. Its <em>last
   * updates</em> remove key 0, add key 1, and change the value of key 2.
   *
   * @param recorded the names of its codecs, or "" if it records none
   */
  record Part<K, V>(
      Subject subject,
      int size,
      Codec<K> keys,
      IntFunction<K> key,
      Codec<V> values,
      IntFunction<V> value,
      String recorded) {
    Map<K, V> before() {
      Map<K, V> entries = after();
      entries.put(key.apply(0), value.apply(0));
      entries.remove(key.apply(1));
      entries.put(key.apply(2), value.apply(3));
      return entries;
    }

    Map<K, V> after() {
      Map<K, V> entries = new HashMap<>();
      IntStream.rangeClosed(1, size).forEach(i -> entries.put(key.apply(i), value.apply(i)));
      return entries;
    }

    /** Opens a map. For a list it returns a copy. */
    @SuppressWarnings("unchecked") // The other structures hold longs.
    Map<K, V> open(Store store) {
      return subject.holdsBytes()
          ? subject.openByteMap(store, keys, values)
          : (Map<K, V>)
              (subject.isMap() ? subject.openPlainMap(store) : subject.open(store).contents());
    }
  }

  /** Release 1.1 has these lists. One that a later release adds is not in the files. */
  static final List<Part<Long, Long>> LISTS =
      Stream.of("PD", "PD_S", "LD", "LD_S", "LP", "LF", "LF_V2", "SOFT", "SOFT_SLE")
          .map(Algorithm::valueOf)
          .map(list -> Subject.of(new ListConfiguration(list, list.defaultSearch())))
          .map(list -> ofLongs(list.named(list.type().label()), 8))
          .toList();

  /** The first four have branches. The ordered map has wide leaves at its ends, and others. */
  static final List<Part<?, ?>> MAPS =
      List.of(
          ofLongs(Subject.HASH, 300),
          ofLongs(Subject.ORDERED, 700),
          new Part<>(Subject.BYTES, 300, ints(), i -> i - 9, doubles(), i -> i - 9.5, "int double"),
          new Part<>(
              Subject.SORTED,
              300,
              string(),
              i -> "a prefix that all keys share/é" + i,
              longs(),
              i -> 9L - i,
              "string long"),
          new Part<>(
              Subject.BYTES.named("records"),
              6,
              uuid(),
              i -> new UUID(-i, i),
              Codec.record(Account.class),
              Account::of,
              "uuid record(aBoolean:boolean,aByte:byte,aShort:short,aCharacter:char,aFloat:float,"
                  + "aNumberThatMayBeNull:long,aTextWithAZeroByteInIt:string,anIdentifier:uuid,"
                  + "aMomentInTime:instant,"
                  + "aRecordWithinTheRecord:record(city:string,role:enum(GUEST,ADMIN)))"),
          new Part<>(
              Subject.SORTED.named("tuples"),
              6,
              Codec.tuple(string(), instant()),
              i -> Tuple.of("user " + i / 2, Instant.ofEpochSecond(i - 3L)),
              enums(Role.class),
              Role::of,
              "tuple(string,instant) enum(GUEST,ADMIN)"),
          // The longest key that there can be, and a value that is longer than a chunk.
          new Part<>(
              Subject.SORTED.named("large"),
              4,
              Codec.named("text-1", string()),
              i -> text(i, i == 1 ? 4096 : 100 * i),
              bytes(),
              i -> text(i, i == 4 ? 70_000 : 2500 * (3 - i)).getBytes(StandardCharsets.UTF_8),
              "named(text-1) bytes"),
          ofLongs(Subject.OLD_HASH, 8),
          ofLongs(Subject.OLD_ORDERED, 8),
          new Part<>(
              Subject.OLD_BYTES,
              4,
              PaddedLongs.KEYS,
              i -> (long) i,
              longs(),
              i -> (long) -i,
              "custom long"));

  static final List<Part<?, ?>> ALL =
      Stream.<Part<?, ?>>concat(LISTS.stream(), MAPS.stream()).toList();

  /** A hash map that has never had a key. */
  static final String EMPTY = "empty";

  private Format2Contents() {}

  /** No two structures have the same values. */
  private static Part<Long, Long> ofLongs(Subject subject, int size) {
    long salt = 1000L * subject.name().hashCode();
    IntFunction<Long> key =
        i -> i == 3 ? Long.MIN_VALUE : i == 4 ? Long.MAX_VALUE : 10L * (i - size / 2);
    return new Part<>(subject, size, longs(), key, longs(), i -> salt + i, "");
  }

  /** It packs well, but its period is no multiple of a line, so extents cannot swap unseen. */
  private static String text(int seed, int length) {
    StringBuilder text = new StringBuilder();
    IntStream.range(seed, seed + length).forEach(i -> text.append((char) ('!' + i % 89)));
    return text.toString();
  }
}
