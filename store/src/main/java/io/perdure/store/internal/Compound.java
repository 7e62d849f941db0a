package io.perdure.store.internal;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The schema of a tuple or a record. Its bytes are those of its components, one after another:
 *
 * <pre>
 *   null                 00
 *   of a fixed width     01, the bytes
 *   any other            01, the bytes with 00 01 for each 00, and then 00 00
 * </pre>
 *
 * <p>No such form begins with another, and they sort as the bytes in them do, with null first. So
 * keys sort by their first component, then by the second, and so on, and the keys that share their
 * first components are just those that begin with the same bytes.
 *
 * @param names the names of a record's components; empty for a tuple
 * @param parts the schemas of the components
 */
public record Compound(List<String> names, List<Schema> parts) implements Schema {
  private static final String NULL = "\\N";

  /** A null, or with more backslashes a text that would look like one. */
  private static final Pattern LIKE_NULL = Pattern.compile("\\\\+N+");

  /** Puts the bytes of the components together, or those of the first few. */
  public byte[] join(byte[] @Nullable [] components) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < components.length; i++) {
      byte[] bytes = components[i];
      out.write(bytes == null ? 0 : 1);
      if (bytes != null && parts.get(i).width() != 0) {
        out.writeBytes(bytes);
      } else if (bytes != null) {
        escape(bytes, out);
      }
    }
    return out.toByteArray();
  }

  /** Returns the bytes of each component. */
  public byte[] @Nullable [] split(byte[] bytes) {
    byte[][] components = new byte[parts.size()][];
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      for (int i = 0; i < components.length; i++) {
        int width = parts.get(i).width();
        if (flag(in)) {
          components[i] = width == 0 ? unescape(in) : take(in, width);
        }
      }
    } catch (BufferUnderflowException e) {
      throw foreign(in);
    }
    if (in.hasRemaining()) {
      throw foreign(in);
    }
    return components;
  }

  /** The name of a record's component, or the index of a tuple's. */
  public String nameOf(int index) {
    return names.isEmpty() ? Integer.toString(index) : names.get(index);
  }

  @Override
  public List<Column> columns(String name) {
    List<Column> columns = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      columns.addAll(parts.get(i).columns(name + "." + nameOf(i)));
    }
    return columns;
  }

  @Override
  public List<String> toTexts(byte[] bytes) {
    byte[][] components = split(bytes);
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < components.length; i++) {
      Schema part = parts.get(i);
      if (components[i] == null) {
        texts.addAll(nulls(part, NULL));
      } else if (part instanceof Leaf leaf) {
        String text = leaf.toText(components[i]);
        texts.add(isLikeNull(text) ? "\\" + text : text);
      } else {
        texts.addAll(part.toTexts(components[i]));
      }
    }
    return texts;
  }

  @Override
  public byte[] fromTexts(List<String> texts) {
    if (texts.size() != columnsIn(this)) {
      throw wrongCount(texts);
    }
    return prefixFromTexts(texts);
  }

  @Override
  public byte[] prefixFromTexts(List<String> texts) {
    List<byte @Nullable []> components = new ArrayList<>();
    int from = 0;
    for (int i = 0; i < parts.size() && from + columnsIn(parts.get(i)) <= texts.size(); i++) {
      Schema part = parts.get(i);
      List<String> own = texts.subList(from, from + columnsIn(part));
      from += own.size();
      if (own.equals(nulls(part, NULL))) {
        components.add(null);
      } else if (part instanceof Leaf leaf) {
        components.add(leaf.fromText(unquoted(own.getFirst())));
      } else {
        components.add(part.fromTexts(own));
      }
    }
    if (from != texts.size()) {
      throw wrongCount(texts);
    }
    return join(components.toArray(new byte[0][]));
  }

  @Override
  public int width() {
    return 0;
  }

  @Override
  public @Nullable Schema merge(Schema other) {
    if (!(other instanceof Compound that)
        || !names.equals(that.names)
        || parts.size() != that.parts.size()) {
      return null;
    }
    List<Schema> merged = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      Schema part = parts.get(i).merge(that.parts.get(i));
      if (part == null) {
        return null;
      }
      merged.add(part);
    }
    return new Compound(names, merged);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(",", names.isEmpty() ? "tuple(" : "record(", ")");
    for (int i = 0; i < parts.size(); i++) {
      text.add((names.isEmpty() ? "" : names.get(i) + ":") + parts.get(i));
    }
    return text.toString();
  }

  private static void escape(byte[] bytes, ByteArrayOutputStream out) {
    int from = 0;
    for (int i = 0; i < bytes.length; i++) {
      if (bytes[i] == 0) {
        out.write(bytes, from, i + 1 - from);
        out.write(1);
        from = i + 1;
      }
    }
    out.write(bytes, from, bytes.length - from);
    out.write(0);
    out.write(0);
  }

  private byte[] unescape(ByteBuffer in) {
    int start = in.position();
    int length = 0;
    while (in.get() != 0 || flag(in)) {
      length++;
    }
    byte[] bytes = new byte[length];
    for (int i = 0, at = start; i < length; i++) {
      bytes[i] = in.get(at);
      at += bytes[i] == 0 ? 2 : 1;
    }
    return bytes;
  }

  private static byte[] take(ByteBuffer in, int width) {
    byte[] bytes = new byte[width];
    in.get(bytes);
    return bytes;
  }

  /** Reads a byte that must be 0 or 1. */
  private boolean flag(ByteBuffer in) {
    byte flag = in.get();
    if (flag != 0 && flag != 1) {
      throw foreign(in);
    }
    return flag == 1;
  }

  private IllegalArgumentException foreign(ByteBuffer in) {
    return Scalar.foreign(in.limit(), "a " + this);
  }

  /** The texts of a null. They differ from those of a record whose components are all null. */
  private static List<String> nulls(Schema part, String text) {
    return part instanceof Compound compound
        ? compound.parts.stream().flatMap(each -> nulls(each, text + "N").stream()).toList()
        : List.of(text);
  }

  private static boolean isLikeNull(String text) {
    return text.startsWith("\\") && LIKE_NULL.matcher(text).matches();
  }

  private static String unquoted(String text) {
    if (isLikeNull(text) && text.charAt(1) == 'N') {
      throw new IllegalArgumentException(
          "'" + text + "' stands for a null record or tuple, so all of its columns must say that");
    }
    return isLikeNull(text) ? text.substring(1) : text;
  }

  private static int columnsIn(Schema schema) {
    return schema instanceof Compound compound
        ? compound.parts.stream().mapToInt(Compound::columnsIn).sum()
        : 1;
  }

  private IllegalArgumentException wrongCount(List<String> texts) {
    return new IllegalArgumentException(
        "%s has %d columns, and %d do not fit".formatted(this, columnsIn(this), texts.size()));
  }
}
