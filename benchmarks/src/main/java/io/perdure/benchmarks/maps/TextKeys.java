package io.perdure.benchmarks.maps;

import java.nio.charset.StandardCharsets;

/**
 * Turns numbers below a billion into keys of 24 bytes with a long common prefix, such as {@code
 * acme/customers/000012345}. It serves one thread.
 */
public final class TextKeys {
  static final int BYTES = 24;

  private static final String PREFIX = "acme/customers/";

  private final byte[] key = new byte[BYTES];

  public TextKeys() {
    System.arraycopy(PREFIX.getBytes(StandardCharsets.US_ASCII), 0, key, 0, PREFIX.length());
  }

  /** Returns a number's key, in an array that the next call overwrites. */
  public byte[] of(long number) {
    int left = (int) number;
    for (int i = BYTES - 1; i >= PREFIX.length(); i--) {
      key[i] = (byte) ('0' + left % 10);
      left /= 10;
    }
    return key;
  }
}
