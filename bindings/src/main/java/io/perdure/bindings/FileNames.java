package io.perdure.bindings;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Converts between paths and the bytes that the kernel knows them by. A path's string loses the
 * bytes that the locale cannot decode, but its URI keeps them all.
 */
public final class FileNames {
  private FileNames() {}

  /** The bytes of the absolute form of a path. */
  public static byte[] bytes(Path path) {
    String escaped = path.toUri().getRawPath();
    // The URI of a folder ends in a slash that is no part of the path.
    int end = escaped.length() - (escaped.length() > 1 && escaped.endsWith("/") ? 1 : 0);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int at = 0; at < end; ) {
      char next = escaped.charAt(at);
      bytes.write(next == '%' ? HexFormat.fromHexDigits(escaped, at + 1, at + 3) : next);
      at += next == '%' ? 3 : 1;
    }
    return bytes.toByteArray();
  }

  /** The relative path that is one name with these bytes. */
  public static Path name(byte[] bytes) {
    String escaped = HexFormat.of().withPrefix("%").formatHex(bytes);
    return Path.of(URI.create("file:///" + escaped)).getFileName();
  }
}
