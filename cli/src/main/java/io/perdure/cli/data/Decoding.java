package io.perdure.cli.data;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Tells the encoding of a file from its first bytes. Digits and separators are the same in UTF-8
 * and in the legacy code pages, so for numbers those need no telling apart: only a heading can come
 * out wrong. Text in a code page is refused until the user names that.
 */
final class Decoding {
  /** What stands for bytes that could not be decoded. */
  static final char UNREADABLE = 0xfffd;

  /** The same in text that may well hold that character. Half a surrogate pair is never text. */
  static final char SPOILT = 0xdc00;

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

  /**
   * Decodes a stream of numbers. A byte-order mark may stay in the text, where it counts as a
   * space.
   *
   * @param stated the encoding of a file that has no such mark; null to find it out
   */
  static Reader reader(InputStream in, @Nullable Charset stated) throws IOException {
    return reader(in, stated, false);
  }

  /** Decodes a stream of any text, with {@link #SPOILT} for what it cannot. A mark stays too. */
  static Reader exactReader(InputStream in, @Nullable Charset stated) throws IOException {
    return reader(in, stated, true);
  }

  /**
   * As {@link #exactReader}, for a known encoding. It never waits for more than it is asked for.
   */
  static Reader exactReaderOf(InputStream in, Charset charset) {
    return new InputStreamReader(
        in,
        charset
            .newDecoder()
            .onMalformedInput(CodingErrorAction.REPLACE)
            .onUnmappableCharacter(CodingErrorAction.REPLACE)
            .replaceWith(String.valueOf(SPOILT)));
  }

  /** Whether some of the text could not be decoded. */
  static boolean isSpoilt(String text) {
    return text.indexOf(SPOILT) >= 0 && text.codePoints().anyMatch(c -> c == SPOILT);
  }

  /** Makes spoilt text fit for a message. */
  static String mended(String text) {
    return isSpoilt(text) ? text.replace(SPOILT, UNREADABLE) : text;
  }

  /** Whether a file that begins with this text would be refused as not being text. */
  static boolean hasMagic(String text) {
    String start = text.substring(0, Math.min(text.length(), Long.BYTES));
    String hex = HexFormat.of().formatHex(start.getBytes(StandardCharsets.UTF_8));
    return NOT_TEXT.keySet().stream().anyMatch(hex::startsWith);
  }

  private static Reader reader(InputStream in, @Nullable Charset stated, boolean exact)
      throws IOException {
    byte[] sample = in.readNBytes(SAMPLE);
    String hex = HexFormat.of().formatHex(sample, 0, Math.min(sample.length, Long.BYTES));
    NOT_TEXT.forEach(
        (magic, what) -> {
          if (hex.startsWith(magic)) {
            throw new BadText("it is not text, but " + what);
          }
        });
    // A terminal would wait for a second end of input.
    PushbackInputStream whole =
        new PushbackInputStream(
            sample.length < SAMPLE ? InputStream.nullInputStream() : in, SAMPLE);
    whole.unread(sample);
    Charset charset = marked(hex).orElseGet(() -> stated != null ? stated : guess(sample, exact));
    return exact ? exactReaderOf(whole, charset) : new InputStreamReader(whole, charset);
  }

  private static Optional<Charset> marked(String hex) {
    return CHARSETS.stream()
        .filter(charset -> hex.startsWith(HexFormat.of().formatHex("\ufeff".getBytes(charset))))
        .findFirst();
  }

  /** With no mark, the right encoding is the one in which the most bytes spell ASCII. */
  private static Charset guess(byte[] sample, boolean exact) {
    Charset best = StandardCharsets.UTF_8;
    // In quotes, text may hold any number of zeros. The wide encodings have them outside too.
    if (exact && Cells.outsideQuotes(new String(sample, best)).indexOf(0) < 0) {
      return best;
    }
    long most = 0;
    for (Charset charset : CHARSETS) {
      long bytes = asciiBytes(sample, charset);
      if (bytes > most) {
        best = charset;
        most = bytes;
      }
    }
    return best;
  }

  private static long asciiBytes(byte[] sample, Charset charset) {
    return new String(sample, charset).chars().filter(c -> c > 0 && c < 0x80).count()
        * "0".getBytes(charset).length;
  }
}
