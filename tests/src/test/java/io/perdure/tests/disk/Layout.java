package io.perdure.tests.disk;

import io.perdure.runtime.format.Geometry;
import io.perdure.tests.damage.PoolBytes;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;

/**
 * What the header and the log's anchor say of a pool's file, which may be open.
 *
 * @param salt tells one log from another
 * @param logEnd where the log ends in the file, if there is one
 * @param hasWrapped whether a checkpoint has ended beyond the first lap of the ring
 */
record Layout(
    long fileBytes, long poolBytes, boolean hasLog, long salt, long logEnd, boolean hasWrapped) {
  static final long ANCHOR = Geometry.STANDARD.logAnchor();

  private static final int FORMAT_WITH_FEATURES = 2;
  private static final long FEATURES = 184;
  private static final long HAS_LOG = 1;
  private static final int UNIT_BYTES = 72;
  private static final long SALT = ANCHOR + 8;
  private static final long RING = ANCHOR + 24;
  private static final long SIZES = ANCHOR + 32;
  private static final long START = ANCHOR + 40;

  static Layout of(Path pool) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(pool.toFile(), "r")) {
      boolean hasLog =
          word(file, PoolBytes.VERSION) == FORMAT_WITH_FEATURES
              && (word(file, FEATURES) & HAS_LOG) != 0;
      long units = word(file, SIZES) >>> 32;
      return new Layout(
          file.length(),
          word(file, PoolBytes.SIZE) & PoolBytes.SEALED_VALUE,
          hasLog,
          word(file, SALT),
          word(file, RING) + units * UNIT_BYTES,
          hasLog && word(file, START) >= units);
    }
  }

  /** Whether the file has room for a new log, while the anchor still names the old one. */
  boolean isMoving() {
    return hasLog && fileBytes > logEnd;
  }

  private static long word(RandomAccessFile file, long offset) throws IOException {
    file.seek(offset);
    return Long.reverseBytes(file.readLong());
  }
}
