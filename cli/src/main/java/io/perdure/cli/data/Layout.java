package io.perdure.cli.data;

import io.perdure.engine.structure.ByteMap;
import io.perdure.store.internal.Scalar;
import io.perdure.store.internal.Schema;
import io.perdure.terminal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How the entries of a byte map or a sorted map are written as cells of text: those of the key, and
 * then those of the value.
 */
final class Layout {
  /** The whole key and the whole value, in hexadecimal. */
  static final Layout HEX = new Layout(Schema.Plain.BYTES, Schema.Plain.BYTES);

  private static final Set<Schema> OF_RELEASE_ONE =
      Set.of(Schema.Plain.STRING, Schema.Plain.BYTES, Schema.Custom.UNNAMED);
  private static final Set<Schema> TEXT =
      Set.of(Schema.Plain.STRING, new Schema.Plain(Scalar.CHAR));
  private static final Set<Schema> WHOLE =
      plain(Scalar.BYTE, Scalar.SHORT, Scalar.INT, Scalar.LONG);
  private static final Set<Schema> FLOATING = plain(Scalar.FLOAT, Scalar.DOUBLE);
  private static final Set<Schema> CODES = plain(Scalar.UUID, Scalar.INSTANT);
  private static final Map<String, String> NOT_FINITE =
      Map.of("nan", "NaN", "inf", "Infinity", "-inf", "-Infinity");

  private final Schema keys;
  private final Schema values;
  private final int keyWidth;
  private final List<Schema.Column> columns;

  private Layout(Schema keys, Schema values) {
    this.keys = keys;
    this.values = values;
    this.keyWidth = keys.columns("key").size();
    this.columns =
        Stream.concat(keys.columns("key").stream(), values.columns("value").stream()).toList();
  }

  /** Release 1.0 printed every map as UTF-8 text, so a map that it could have made stays so. */
  static Layout of(Schema keys, Schema values) {
    return OF_RELEASE_ONE.contains(keys) && OF_RELEASE_ONE.contains(values)
        ? new Layout(Schema.Plain.STRING, Schema.Plain.STRING)
        : new Layout(keys, values);
  }

  boolean isSameAs(Layout other) {
    return keys.equals(other.keys) && values.equals(other.values);
  }

  Schema keys() {
    return keys;
  }

  /** The number of cells in a row. */
  int width() {
    return columns.size();
  }

  /** How many of them are the key's. */
  int keyWidth() {
    return keyWidth;
  }

  /** The names of the columns, such as {@code key} and {@code value.user}. */
  List<String> names() {
    return columns.stream().map(Schema.Column::name).toList();
  }

  /** Whether every character of a column's cells counts, even a space. */
  boolean isText(int column) {
    return TEXT.contains(type(column));
  }

  boolean isNumber(int column) {
    return WHOLE.contains(type(column)) || FLOATING.contains(type(column));
  }

  /**
   * Whether a column's cells are made of digits, so that a word there is hardly a misspelt cell.
   */
  boolean hasDigits(int column) {
    return isNumber(column) || CODES.contains(type(column));
  }

  boolean accepts(int column, String cell) {
    try {
      type(column).fromText(cell);
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /** Throws {@link IllegalArgumentException} if the bytes do not fit the codecs. */
  List<String> cells(byte[] key, byte[] value) {
    List<String> cells = new ArrayList<>(keys.toTexts(key));
    cells.addAll(valueCells(value));
    return cells;
  }

  List<String> valueCells(byte[] value) {
    return values.toTexts(value);
  }

  /** Reads the cells of a key. This and the next two methods throw {@link BadText}. */
  byte[] key(List<String> cells) {
    return atMost(ByteMap.MAX_KEY_BYTES, "key", encode(keys, 0, cells, false));
  }

  /** Reads the first cells of a key, and returns the bytes with which such keys begin. */
  byte[] prefix(List<String> cells) {
    return encode(keys, 0, cells, true);
  }

  byte[] value(List<String> cells) {
    return atMost(ByteMap.MAX_VALUE_BYTES, "value", encode(values, keyWidth, cells, false));
  }

  private static byte[] atMost(int most, String role, byte[] bytes) {
    try {
      ByteMap.checkLength(role, bytes, most);
    } catch (IllegalArgumentException e) {
      throw new BadText(String.valueOf(e.getMessage()));
    }
    return bytes;
  }

  private byte[] encode(Schema schema, int first, List<String> cells, boolean prefix) {
    List<String> texts =
        IntStream.range(0, cells.size()).mapToObj(at -> tidy(first + at, cells.get(at))).toList();
    try {
      return prefix ? schema.prefixFromTexts(texts) : schema.fromTexts(texts);
    } catch (IllegalArgumentException e) {
      for (int at = 0; at < texts.size(); at++) {
        check(first + at, texts.get(at), schema instanceof Schema.Leaf);
      }
      throw new BadText(String.valueOf(e.getMessage()));
    }
  }

  /** What is not text is read as leniently as the cells of a file of numbers. */
  private String tidy(int column, String cell) {
    if (Decoding.isSpoilt(cell)) {
      throw new BadText(
          "the %s has bytes that are not text in this encoding: use UTF-8, or give `load` the file's own, as in --encoding windows-1252"
              .formatted(columns.get(column).name()));
    }
    if (isText(column)) {
      return cell;
    }
    String text = Cells.unquote(cell);
    if (FLOATING.contains(type(column))) {
      // Python and C write these.
      return NOT_FINITE.getOrDefault(text.toLowerCase(Locale.ROOT), text);
    }
    return WHOLE.contains(type(column)) && !text.isEmpty() && !text.startsWith("\\N")
        ? Long.toString(Numbers.parse(text, columns.get(column).name()))
        : text;
  }

  /** Throws if this is the cell that a codec has refused, and names its column. */
  private void check(int column, String text, boolean whole) {
    try {
      if (whole || !text.startsWith("\\")) {
        type(column).fromText(text);
      }
    } catch (IllegalArgumentException e) {
      String cause = String.valueOf(e.getMessage()).replace("'" + text + "'", Text.excerpt(text));
      throw new BadText("the " + columns.get(column).name() + " " + cause + remedy(column));
    }
  }

  private String remedy(int column) {
    if (FLOATING.contains(type(column))) {
      return ": write it with a decimal point, and no break between its digits";
    }
    return type(column).equals(new Schema.Plain(Scalar.INSTANT))
        ? ": write it with its zone, as in 2026-03-01T09:30:00Z"
        : "";
  }

  private Schema.Leaf type(int column) {
    return columns.get(column).type();
  }

  private static Set<Schema> plain(Scalar... scalars) {
    return Set.copyOf(Stream.of(scalars).<Schema>map(Schema.Plain::new).toList());
  }

  /** Says what the entries are, for a message. */
  @Override
  public String toString() {
    return keys.equals(Schema.Plain.STRING) && values.equals(Schema.Plain.STRING)
        ? "UTF-8 text"
        : "%s keys with %s values".formatted(keys, values);
  }
}
