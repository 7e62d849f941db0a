package io.perdure.store;

import java.time.Instant;
import java.util.List;
import java.util.UUID;

/**
 * Turns keys or values into bytes and back. Equal keys must give equal bytes, in every run of every
 * program that opens the pool. It is called outside any operation, and an update of one key that
 * throws because of it has changed nothing. To be rid of a value that it cannot decode, use {@code
 * putAll} or {@code keySet().remove}, which do not read the old value.
 *
 * <p>A map records the names of its codecs, and refuses one that would misread it. A codec of your
 * own takes part in that only if you give it a name with {@link #named}. The codecs that are made
 * here throw {@link IllegalArgumentException} for bytes that they never write.
 *
 * @param <T> the type of the keys or values
 */
public interface Codec<T> {
  /** Returns the bytes of an object. They are copied, and not kept. */
  byte[] encode(T object);

  /** Returns the object for some bytes. The array is new, and the codec may keep it. */
  T decode(byte[] bytes);

  /**
   * Returns the codec that stores arrays as they are, and that may open any map. A map, its views
   * and its entries compare and hash the arrays by their contents.
   */
  static Codec<byte[]> bytes() {
    return Codecs.BYTES;
  }

  /**
   * Returns the codec that stores strings in UTF-8, so that they sort by their code points. It
   * throws {@link IllegalArgumentException} for an unpaired surrogate.
   */
  static Codec<String> string() {
    return Codecs.STRING;
  }

  /**
   * Returns the codec that stores a {@code long} in eight bytes, so that a {@linkplain
   * Store#sortedMap sorted map} has the keys in numeric order.
   */
  static Codec<Long> longs() {
    return Codecs.LONGS;
  }

  /** Returns the codec that stores an {@code int} in four bytes, which sort in numeric order. */
  static Codec<Integer> ints() {
    return Codecs.INTS;
  }

  /**
   * Returns the codec that stores a {@code double} in eight bytes, which sort as by {@link
   * Double#compare}. So -0.0 is a key of its own below 0.0, and every NaN is one key above all.
   */
  static Codec<Double> doubles() {
    return Codecs.DOUBLES;
  }

  /** Returns the codec that stores a UUID in 16 bytes, which sort as by {@link UUID#compareTo}. */
  static Codec<UUID> uuid() {
    return Codecs.UUIDS;
  }

  /** Returns the codec that stores any instant exactly in 12 bytes, which sort by time. */
  static Codec<Instant> instant() {
    return Codecs.INSTANTS;
  }

  /**
   * Returns a codec that stores the constants of an enum in two bytes, which sort in the order of
   * their declaration. A map records their names. It accepts an enum that has gained constants at
   * its end, and refuses one in which they have been renamed or have moved.
   */
  static <E extends Enum<E>> Codec<E> enums(Class<E> type) {
    return Codecs.ofEnum(type);
  }

  /**
   * Returns a codec for tuples with a component for each of these codecs. They sort by their first
   * component, then by the second, and so on. A component may be null, which sorts first.
   *
   * <p>A tuple with fewer components cannot be stored, but in a sorted map it can be a {@linkplain
   * DurableSortedMap#prefixMap prefix} or a bound. It sorts before the tuples that begin with it.
   */
  static Codec<Tuple> tuple(Codec<?>... components) {
    return CompoundCodec.ofTuples(List.of(components));
  }

  /**
   * Returns a codec for a record class, which stores and sorts it as a {@link #tuple} of its
   * components. Those may be primitives and their boxes, strings, byte arrays, UUIDs, instants,
   * enums and other such records, and may be null. Decoding calls the canonical constructor.
   *
   * <p>A map records the names and types of the components, and refuses a record in which they have
   * changed. The name of the class does not matter.
   *
   * @throws IllegalArgumentException if a component has another type, or the class is in a named
   *     module and is neither public and exported nor in a package that is open to {@code
   *     io.perdure.store}
   */
  static <R extends Record> Codec<R> record(Class<R> type) {
    return RecordCodecs.of(type);
  }

  /**
   * Gives a codec of your own a name for maps to record. Change the name whenever the codec can no
   * longer read what it used to write.
   *
   * @param name 1 to 100 ASCII letters, digits, dots, hyphens, underscores and slashes
   */
  static <T> Codec<T> named(String name, Codec<T> codec) {
    return Codecs.named(name, codec);
  }
}
