package io.perdure.store.internal;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * The types that have no components, with their bytes and their text. The bytes are part of the
 * format. Taken as unsigned they sort in the type's natural order, because numbers are big-endian
 * and have their sign bit flipped.
 */
public enum Scalar {
  BYTES(0),
  STRING(0),
  BOOLEAN(1),
  BYTE(1),
  SHORT(2),
  CHAR(2),
  INT(4),
  LONG(8),
  FLOAT(4),
  DOUBLE(8),
  UUID(16),
  INSTANT(12);

  private static final Pattern DECIMAL =
      Pattern.compile("NaN|[+-]?(Infinity|(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?)");
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
  private static final Pattern CODE_UNIT = Pattern.compile("U\\+\\p{XDigit}{4}");

  /** The number of bytes, or 0 if that varies. */
  final int width;

  Scalar(int width) {
    this.width = width;
  }

  /** The name that a map records. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Throws {@link ClassCastException} for an object of another type. */
  public byte[] encode(Object object) {
    return switch (this) {
      case BYTES -> (byte[]) object;
      case STRING -> utf8((String) object);
      case BOOLEAN -> new byte[] {(byte) ((Boolean) object ? 1 : 0)};
      case BYTE -> new byte[] {(byte) ((Byte) object ^ Byte.MIN_VALUE)};
      case SHORT -> buffer().putShort((short) ((Short) object ^ Short.MIN_VALUE)).array();
      case CHAR -> buffer().putChar((Character) object).array();
      case INT -> buffer().putInt((Integer) object ^ Integer.MIN_VALUE).array();
      case LONG -> buffer().putLong(flip((Long) object)).array();
      case FLOAT -> INT.encode(mirror(Float.floatToIntBits((Float) object)));
      case DOUBLE -> LONG.encode(mirror(Double.doubleToLongBits((Double) object)));
      case UUID -> {
        java.util.UUID id = (java.util.UUID) object;
        yield buffer()
            .putLong(flip(id.getMostSignificantBits()))
            .putLong(flip(id.getLeastSignificantBits()))
            .array();
      }
      case INSTANT -> {
        Instant time = (Instant) object;
        yield buffer().putLong(flip(time.getEpochSecond())).putInt(time.getNano()).array();
      }
    };
  }

  /** Throws {@link IllegalArgumentException} for bytes that {@link #encode} never gives. */
  public Object decode(byte[] bytes) {
    if (width != 0 && bytes.length != width) {
      throw foreign(bytes.length, described());
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    return switch (this) {
      case BYTES -> bytes;
      case STRING -> string(bytes);
      case BOOLEAN -> exactly(bytes, in.get() != 0);
      case BYTE -> (byte) (in.get() ^ Byte.MIN_VALUE);
      case SHORT -> (short) (in.getShort() ^ Short.MIN_VALUE);
      case CHAR -> in.getChar();
      case INT -> in.getInt() ^ Integer.MIN_VALUE;
      case LONG -> flip(in.getLong());
      case FLOAT -> exactly(bytes, Float.intBitsToFloat(mirror(in.getInt() ^ Integer.MIN_VALUE)));
      case DOUBLE -> exactly(bytes, Double.longBitsToDouble(mirror(flip(in.getLong()))));
      case UUID -> new java.util.UUID(flip(in.getLong()), flip(in.getLong()));
      case INSTANT -> {
        try {
          yield exactly(bytes, Instant.ofEpochSecond(flip(in.getLong()), in.getInt()));
        } catch (DateTimeException | ArithmeticException e) {
          throw foreign(bytes.length, described());
        }
      }
    };
  }

  /** Bytes are written in hexadecimal, and half of a surrogate pair as {@code U+D800}. */
  String toText(byte[] bytes) {
    return switch (decode(bytes)) {
      case byte[] array -> HexFormat.of().formatHex(array);
      case Character half when Character.isSurrogate(half) -> "U+%04X".formatted((int) half);
      case Object other -> other.toString();
    };
  }

  byte[] fromText(String text) {
    try {
      return encode(parse(text));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new IllegalArgumentException("'" + text + "' is not " + described(), e);
    }
  }

  /** The error for stored bytes that are not what a codec expects. */
  static IllegalArgumentException foreign(int length, String expected) {
    return new IllegalArgumentException(
        "%d stored bytes are not %s: open the map with the codec that wrote it"
            .formatted(length, expected));
  }

  private Object parse(String text) {
    return switch (this) {
      case BYTES -> HexFormat.of().parseHex(text);
      case STRING -> text;
      case BOOLEAN -> Boolean.valueOf(only(text, text.matches("(?i)true|false")));
      case BYTE -> Byte.valueOf(text);
      case SHORT -> Short.valueOf(text);
      case CHAR ->
          CODE_UNIT.matcher(text).matches()
              ? (char) Integer.parseInt(text.substring(2), 16)
              : only(text, text.length() == 1).charAt(0);
      case INT -> Integer.valueOf(text);
      case LONG -> Long.valueOf(text);
      case FLOAT -> Float.valueOf(decimal(text, Float.parseFloat(text)));
      case DOUBLE -> Double.valueOf(decimal(text, Double.parseDouble(text)));
      case UUID -> java.util.UUID.fromString(only(text, UUID_TEXT.matcher(text).matches()));
      case INSTANT -> Instant.parse(text);
    };
  }

  /** The JDK also takes suffixes and hexadecimal, and turns what is too large into infinity. */
  private static String decimal(String text, double parsed) {
    return only(
        text, DECIMAL.matcher(text).matches() && Double.isInfinite(parsed) == text.endsWith("y"));
  }

  private static String only(String text, boolean valid) {
    if (!valid) {
      throw new IllegalArgumentException("malformed");
    }
    return text;
  }

  private String described() {
    return switch (this) {
      case BYTES -> "bytes in hexadecimal";
      case INT, INSTANT -> "an " + label();
      default -> "a " + label();
    };
  }

  /** Else two keys of the map, such as two NaNs, could be equal objects. */
  private Object exactly(byte[] bytes, Object decoded) {
    if (!Arrays.equals(encode(decoded), bytes)) {
      throw foreign(bytes.length, described());
    }
    return decoded;
  }

  private ByteBuffer buffer() {
    return ByteBuffer.allocate(width);
  }

  private static long flip(long number) {
    return number ^ Long.MIN_VALUE;
  }

  /** Turns a sign and a magnitude into two's complement order, and back. */
  private static long mirror(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  private static int mirror(int bits) {
    return bits < 0 ? bits ^ Integer.MAX_VALUE : bits;
  }

  /**
   * The JDK's fast conversions replace what they cannot convert, which would merge distinct keys.
   * So wherever a replacement shows up, the result is converted back to see if it is genuine.
   */
  private static byte[] utf8(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    if (hasQuestionMark(bytes) && !new String(bytes, StandardCharsets.UTF_8).equals(text)) {
      throw new IllegalArgumentException("a string with an unpaired surrogate has no UTF-8");
    }
    return bytes;
  }

  private static String string(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.UTF_8);
    if (text.indexOf(0xfffd) >= 0 && !Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes)) {
      throw new IllegalArgumentException(
          "the stored bytes are not UTF-8: open the map with the codec that wrote it");
    }
    return text;
  }

  private static boolean hasQuestionMark(byte[] bytes) {
    for (byte b : bytes) {
      if (b == '?') {
        return true;
      }
    }
    return false;
  }
}
