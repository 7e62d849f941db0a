package io.perdure.store;

import io.perdure.store.internal.Scalar;
import io.perdure.store.internal.Schema;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.UUID;

/** The codecs that have no components, and what a map needs to know of any codec. */
final class Codecs {
  static final Codec<byte[]> BYTES = new OfScalar<>(Scalar.BYTES, byte[].class);
  static final Codec<String> STRING = new OfScalar<>(Scalar.STRING, String.class);
  static final Codec<Long> LONGS = new OfScalar<>(Scalar.LONG, Long.class);
  static final Codec<Integer> INTS = new OfScalar<>(Scalar.INT, Integer.class);
  static final Codec<Double> DOUBLES = new OfScalar<>(Scalar.DOUBLE, Double.class);
  static final Codec<UUID> UUIDS = new OfScalar<>(Scalar.UUID, UUID.class);
  static final Codec<Instant> INSTANTS = new OfScalar<>(Scalar.INSTANT, Instant.class);

  private Codecs() {}

  /** A codec with a name for maps to record. */
  abstract static class Described<T> implements Codec<T> {
    final Schema schema;

    /** As {@link #isOwn}. */
    final boolean own;

    Described(Schema schema, boolean own) {
      // It throws for a name that could be recorded but never read again.
      this.schema = Schema.parse(schema.toString());
      this.own = own;
    }

    @Override
    public final String toString() {
      return schema.toString();
    }
  }

  /** Whether a codec runs no code of a user's, and so neither waits nor uses a store. */
  static boolean isOwn(Codec<?> codec) {
    return codec instanceof Described<?> described && described.own;
  }

  static Schema schemaOf(Codec<?> codec) {
    return codec instanceof Described<?> described ? described.schema : Schema.Custom.UNNAMED;
  }

  static <T> Codec<T> ofEnum(Class<T> type) {
    T[] all = type.getEnumConstants();
    if (all == null || all.length == 0) {
      throw new IllegalArgumentException(type.getName() + " is not an enum with constants");
    }
    List<String> names = List.of(all).stream().map(each -> ((Enum<?>) each).name()).toList();
    Schema.Constants constants = new Schema.Constants(names);
    return new Described<>(constants, true) {
      @Override
      @SuppressWarnings("EnumOrdinal") // The recorded names hold the ordinals to their meaning.
      public byte[] encode(T constant) {
        return constants.encode(((Enum<?>) type.cast(constant)).ordinal());
      }

      @Override
      public T decode(byte[] bytes) {
        return all[constants.decode(bytes)];
      }
    };
  }

  static <T> Codec<T> named(String name, Codec<T> codec) {
    Objects.requireNonNull(codec, "codec");
    if (!name.matches("[\\w./-]{1,100}")) {
      throw new IllegalArgumentException(
          "the name of a codec is 1 to 100 ASCII letters, digits, dots, hyphens, underscores and"
              + " slashes, not '"
              + name
              + "'");
    }
    return new Described<>(new Schema.Custom(name), false) {
      @Override
      public byte[] encode(T object) {
        return codec.encode(object);
      }

      @Override
      public T decode(byte[] bytes) {
        return codec.decode(bytes);
      }
    };
  }

  /** The codec of a {@link Scalar}, whose objects have some class. */
  static final class OfScalar<T> extends Described<T> {
    private final Scalar scalar;
    private final Class<T> type;

    OfScalar(Scalar scalar, Class<T> type) {
      super(new Schema.Plain(scalar), true);
      this.scalar = scalar;
      this.type = type;
    }

    @Override
    public byte[] encode(T object) {
      return scalar.encode(object);
    }

    @Override
    public T decode(byte[] bytes) {
      return type.cast(scalar.decode(bytes));
    }
  }
}
