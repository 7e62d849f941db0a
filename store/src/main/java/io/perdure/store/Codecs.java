package io.perdure.store;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** The codecs that come with Perdure. */
final class Codecs {
  static final Codec<byte[]> BYTES =
      new Codec<>() {
        @Override
        public byte[] encode(byte[] object) {
          return object;
        }

        @Override
        public byte[] decode(byte[] bytes) {
          return bytes;
        }
      };

  /**
   * The JDK's fast conversions replace what they cannot convert, which would merge distinct keys.
   * So wherever a replacement shows up, the result is converted back to see if it is genuine.
   */
  static final Codec<String> STRING =
      new Codec<>() {
        @Override
        public byte[] encode(String text) {
          byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
          if (hasQuestionMark(bytes) && !new String(bytes, StandardCharsets.UTF_8).equals(text)) {
            throw new IllegalArgumentException("a string with an unpaired surrogate has no UTF-8");
          }
          return bytes;
        }

        @Override
        public String decode(byte[] bytes) {
          String text = new String(bytes, StandardCharsets.UTF_8);
          if (text.indexOf(0xfffd) >= 0
              && !Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes)) {
            throw new IllegalArgumentException(
                "the stored bytes are not UTF-8: open the map with the codec that wrote it");
          }
          return text;
        }
      };

  /** Big-endian with the sign bit flipped, so that negative numbers come first. */
  static final Codec<Long> LONGS =
      new Codec<>() {
        @Override
        public byte[] encode(Long number) {
          return ByteBuffer.allocate(Long.BYTES).putLong(number ^ Long.MIN_VALUE).array();
        }

        @Override
        public Long decode(byte[] bytes) {
          if (bytes.length != Long.BYTES) {
            throw new IllegalArgumentException(
                "%d stored bytes are not a long: open the map with the codec that wrote it"
                    .formatted(bytes.length));
          }
          return ByteBuffer.wrap(bytes).getLong() ^ Long.MIN_VALUE;
        }
      };

  private Codecs() {}

  /** Whether a codec is one of these, which neither wait nor use a store. */
  static boolean isOwn(Codec<?> codec) {
    return BYTES.equals(codec) || STRING.equals(codec) || LONGS.equals(codec);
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
