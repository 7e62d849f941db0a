package io.perdure.cli.data;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/**
 * Tells the encoding of a file from its first bytes. Digits and separators are the same in UTF-8
 * and in the legacy code pages, so those need no telling apart: only a heading can come out wrong.
 */
final class Decoding {
  /** What stands for bytes that could not be decoded. */
  static final char UNREADABLE = 0xfffd;

  private static final int SAMPLE = 4096;

  /** UTF-32 comes before UTF-16, since UTF-32LE's mark starts with UTF-16LE's. */
  private static final List<Charset> CHARSETS =
      List.of(
          StandardCharsets.UTF_8,
          StandardCharsets.UTF_32LE,
          StandardCharsets.UTF_32BE,
          StandardCharsets.UTF_16LE,
          StandardCharsets.UTF_16BE);

  /** What is often given in place of text, by its first bytes in hexadecimal. */
  private static final Map<String, String> NOT_TEXT =
      Map.of(
          "504b0304", "a workbook or a zip archive: save the sheet as CSV, or unpack the archive",
          "d0cf11e0", "an Excel workbook: save the sheet as CSV",
          "1f8b", "compressed with gzip: pipe it in through zcat, and give - as the file",
          "5045524455524500", "a pool: the arguments are POOL NAME FILE");

  private Decoding() {}

  /** Decodes a stream. A byte-order mark may stay in the text, where it counts as a space. */
  static Reader reader(InputStream in) throws IOException {
    byte[] sample = new byte[SAMPLE];
    int length = in.readNBytes(sample, 0, SAMPLE);
    String hex = HexFormat.of().formatHex(sample, 0, Math.min(length, Long.BYTES));
    NOT_TEXT.forEach(
        (magic, what) -> {
          if (hex.startsWith(magic)) {
            throw new BadText("it is not text, but " + what);
          }
        });
    // A terminal would wait for a second end of input.
    PushbackInputStream whole =
        new PushbackInputStream(length < SAMPLE ? InputStream.nullInputStream() : in, SAMPLE);
    whole.unread(sample, 0, length);
    return new InputStreamReader(whole, charset(hex, sample, length));
  }

  private static Charset charset(String hex, byte[] sample, int length) {
    for (Charset charset : CHARSETS) {
      if (hex.startsWith(HexFormat.of().formatHex("\ufeff".getBytes(charset)))) {
        return charset;
      }
    }
    // With no mark, the right encoding is the one in which the most bytes spell ASCII.
    Charset best = StandardCharsets.UTF_8;
    long most = 0;
    for (Charset charset : CHARSETS) {
      long bytes = asciiBytes(sample, length, charset);
      if (bytes > most) {
        best = charset;
        most = bytes;
      }
    }
    return best;
  }

  private static long asciiBytes(byte[] sample, int length, Charset charset) {
    return new String(sample, 0, length, charset).chars().filter(c -> c > 0 && c < 0x80).count()
        * "0".getBytes(charset).length;
  }
}
