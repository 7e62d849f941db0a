package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.store.Store;
import io.perdure.store.internal.Schema;
import io.perdure.store.internal.StoreAccess;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options that say what the keys and values of a byte map or a sorted map are. */
final class CodecOptions {
  /** Reads the name of a codec. */
  static final class Converter implements ITypeConverter<Schema> {
    @Override
    public Schema convert(String name) {
      try {
        return Schema.parse(Names.checkReadable(name));
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }

  @Option(
      names = "--keys",
      paramLabel = "CODEC",
      converter = Converter.class,
      description =
          "The codec of a byte map's or sorted map's keys, as `info` prints it: string, long,"
              + " uuid, 'tuple(string,instant)' and so on. Default: what NAME records, or string.")
  private @Nullable Schema keys;

  @Option(
      names = "--values",
      paramLabel = "CODEC",
      converter = Converter.class,
      description = "The same for its values.")
  private @Nullable Schema values;

  @Option(
      names = "--hex",
      description = "Take a byte map's or sorted map's keys and values as bytes in hexadecimal.")
  private boolean hex;

  /** One of the options that were given, for a message; null if there is none. */
  @Nullable String given() {
    if (keys != null) {
      return "--keys";
    }
    if (values != null) {
      return "--values";
    }
    return hex ? "--hex" : null;
  }

  /** Makes a map that records these codecs. */
  void make(Store store, String name, boolean sorted) {
    StoreAccess.makeMap(store, name, sorted, orDefault(keys), orDefault(values));
  }

  /** The layout of the map that {@link #make} makes. */
  Layout ofNewMap() {
    return layout(orDefault(keys), orDefault(values));
  }

  /** The layout of a map that exists. It throws if the options contradict what that records. */
  Layout of(Store store, String name) {
    if (hex && keys == null && values == null) {
      // This works even if the recorded names are damaged, or come from a later release.
      return Layout.HEX;
    }
    return layout(
        choose(name, "keys", keys, StoreAccess.keySchema(store, name)),
        choose(name, "values", values, StoreAccess.valueSchema(store, name)));
  }

  private Layout layout(Schema ofKeys, Schema ofValues) {
    return hex ? Layout.HEX : Layout.of(ofKeys, ofValues);
  }

  private Schema orDefault(@Nullable Schema given) {
    return Objects.requireNonNullElse(given, hex ? Schema.Plain.BYTES : Schema.Plain.STRING);
  }

  /** An option may say how to read what the record leaves open. */
  private static Schema choose(
      String name, String role, @Nullable Schema given, Optional<Schema> record) {
    Schema recorded = record.orElse(Schema.Plain.BYTES);
    boolean open = recorded.equals(Schema.Plain.BYTES) || recorded instanceof Schema.Custom;
    if (given != null && !open && !given.equals(recorded)) {
      throw new PerdureException(
          "the %s of '%s' are recorded as %s, which conflicts with --%s %s: leave that out, or choose another name"
              .formatted(role, name, recorded, role, given));
    }
    return Objects.requireNonNullElse(given, recorded);
  }
}
