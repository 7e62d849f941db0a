package io.perdure.store;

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

  private Codecs() {}

  private static boolean hasQuestionMark(byte[] bytes) {
    for (byte b : bytes) {
      if (b == '?') {
        return true;
      }
    }
    return false;
  }
}
