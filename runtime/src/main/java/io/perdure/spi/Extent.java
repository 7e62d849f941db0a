package io.perdure.spi;

/** A run of 1 to 64 lines inside one block, packed into a {@code long} that is never 0. */
public final class Extent {
  /** The most lines in an extent. */
  public static final int MAX_LINES = 64;

  private Extent() {}

  /** Packs the offset of a first line and a count. An extent of one line equals its offset. */
  public static long of(long offset, int lines) {
    return offset | (lines - 1);
  }

  /** {@return the offset of an extent's first line} */
  public static long offset(long extent) {
    return extent & -Memory.LINE;
  }

  /** {@return the number of lines in an extent} */
  public static int lines(long extent) {
    return (int) (extent & (MAX_LINES - 1)) + 1;
  }
}
