package io.perdure.store.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The name of a codec, as a tree. It says how the bytes are laid out, so they can be shown as text
 * and read back without the classes of the program that wrote them. {@code toString} gives the
 * name, which is part of the format:
 *
 * <pre>
 *   long                                 or another {@link Scalar}
 *   enum(RED,GREEN)
 *   tuple(string,uuid)
 *   record(user:string,expiry:instant)
 *   named(json-2)                        a user's codec with a name
 *   custom                               a user's codec without one
 * </pre>
 *
 * <p>A method that is given bytes or text that do not fit throws {@link IllegalArgumentException}.
 */
public sealed interface Schema permits Schema.Leaf, Compound {
  /** Throws {@link IllegalArgumentException} unless this is a name that a codec can have. */
  static Schema parse(String name) {
    return SchemaParser.parse(name);
  }

  /**
   * The parts that have no components, in order. A schema without components is its own column.
   *
   * @param name is what the whole is called, such as {@code key}. A component of it is {@code
   *     key.user} in a record, and {@code key.0} in a tuple.
   */
  List<Column> columns(String name);

  /**
   * Returns a text for each column, from which {@link #fromTexts} gives the same bytes. A null
   * component is {@code \N}, and each column of a null record or tuple has one more {@code N}. A
   * component whose text looks like that gets one more backslash before it.
   */
  List<String> toTexts(byte[] bytes);

  /** Takes a text for each column. */
  byte[] fromTexts(List<String> texts);

  /**
   * Takes the texts of the first columns, and returns the bytes with which exactly those keys begin
   * that have them. The texts must end with a whole component.
   */
  default byte[] prefixFromTexts(List<String> texts) {
    return fromTexts(texts);
  }

  /** The number of bytes, or 0 if that varies. */
  int width();

  /**
   * The schema that describes what both write, or null if one would misread the other. They may
   * differ only in that an enum has more constants at its end.
   */
  default @Nullable Schema merge(Schema other) {
    return equals(other) ? this : null;
  }

  /** A part of a key or value that has one text. */
  record Column(String name, Leaf type) {}

  /** A schema without components. */
  sealed interface Leaf extends Schema {
    String toText(byte[] bytes);

    byte[] fromText(String text);

    @Override
    default List<Column> columns(String name) {
      return List.of(new Column(name, this));
    }

    @Override
    default List<String> toTexts(byte[] bytes) {
      return List.of(toText(bytes));
    }

    @Override
    default byte[] fromTexts(List<String> texts) {
      if (texts.size() != 1) {
        throw new IllegalArgumentException(this + " has 1 column, not " + texts.size());
      }
      return fromText(texts.getFirst());
    }
  }

  /** One of the built-in types. */
  record Plain(Scalar scalar) implements Leaf {
    public static final Plain BYTES = new Plain(Scalar.BYTES);
    public static final Plain STRING = new Plain(Scalar.STRING);

    @Override
    public String toText(byte[] bytes) {
      return scalar.toText(bytes);
    }

    @Override
    public byte[] fromText(String text) {
      return scalar.fromText(text);
    }

    @Override
    public int width() {
      return scalar.width;
    }

    @Override
    public String toString() {
      return scalar.label();
    }
  }

  /** A user's codec. Its name is empty if it has none. */
  record Custom(String name) implements Leaf {
    public static final Custom UNNAMED = new Custom("");

    @Override
    public String toText(byte[] bytes) {
      return Scalar.BYTES.toText(bytes);
    }

    @Override
    public byte[] fromText(String text) {
      return Scalar.BYTES.fromText(text);
    }

    @Override
    public int width() {
      return 0;
    }

    @Override
    public String toString() {
      return name.isEmpty() ? "custom" : "named(" + name + ")";
    }
  }

  /** An enum, whose bytes are the ordinal. No class can have more constants than a char counts. */
  record Constants(List<String> names) implements Leaf {
    public byte[] encode(int ordinal) {
      return Scalar.CHAR.encode((char) ordinal);
    }

    public int decode(byte[] bytes) {
      if (bytes.length != width()) {
        throw Scalar.foreign(bytes.length, "an enum");
      }
      int ordinal = (Character) Scalar.CHAR.decode(bytes);
      if (ordinal >= names.size()) {
        throw new IllegalArgumentException(
            "%s has no constant with the stored ordinal %d: use the enum that wrote it"
                .formatted(this, ordinal));
      }
      return ordinal;
    }

    @Override
    public String toText(byte[] bytes) {
      return names.get(decode(bytes));
    }

    @Override
    public byte[] fromText(String text) {
      if (!names.contains(text)) {
        throw new IllegalArgumentException("'" + text + "' is not a constant of " + this);
      }
      return encode(names.indexOf(text));
    }

    @Override
    public int width() {
      return Character.BYTES;
    }

    @Override
    public @Nullable Schema merge(Schema other) {
      if (!(other instanceof Constants that)) {
        return null;
      }
      int common = Math.min(names.size(), that.names.size());
      if (!names.subList(0, common).equals(that.names.subList(0, common))) {
        return null;
      }
      return names.size() > common ? this : that;
    }

    @Override
    public String toString() {
      return "enum(" + String.join(",", names) + ")";
    }
  }
}
