package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.terminal.Text;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;

/**
 * Rows that wait in a temporary file, so that their number is not bounded by the heap. The file
 * loses its name as it is opened, so even a killed process leaves nothing behind.
 */
final class Spool implements AutoCloseable {
  private static final int ROW_BYTES = 2 * Long.BYTES;

  /**
   * Consecutive rows.
   *
   * @param keys their keys
   * @param values their values, in the same order
   */
  @SuppressWarnings("ArrayRecordComponent") // The store's batches are arrays.
  record Batch(long[] keys, long[] values) {}

  private final ByteBuffer pending = ByteBuffer.allocate(ROW_BYTES << 12);
  private final FileChannel file = temporaryFile();
  private long size;

  static FileChannel temporaryFile() {
    try {
      return FileChannel.open(
          Files.createTempFile(folder(), "perdure-load", null),
          StandardOpenOption.READ,
          StandardOpenOption.WRITE,
          StandardOpenOption.DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** The number of rows. */
  long size() {
    return size;
  }

  void add(long key, long value) {
    if (!pending.hasRemaining()) {
      flush();
    }
    pending.putLong(key).putLong(value);
    size++;
  }

  /** Writes out what is buffered, so that a full disk shows now. */
  void flush() {
    try {
      for (pending.flip(); pending.hasRemaining(); ) {
        file.write(pending);
      }
      pending.clear();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Reads rows from number {@code first}, as many as there are up to {@code most}. */
  Batch read(long first, int most) {
    flush();
    int count = (int) Math.min(most, size - first);
    ByteBuffer bytes = ByteBuffer.allocate(count * ROW_BYTES);
    try {
      while (bytes.hasRemaining()) {
        if (file.read(bytes, first * ROW_BYTES + bytes.position()) < 0) {
          throw new EOFException("the file was cut short");
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
    bytes.flip();
    Batch batch = new Batch(new long[count], new long[count]);
    for (int row = 0; row < count; row++) {
      batch.keys[row] = bytes.getLong();
      batch.values[row] = bytes.getLong();
    }
    return batch;
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static Path folder() {
    String chosen = Objects.requireNonNullElse(System.getenv("TMPDIR"), "");
    return Path.of(chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen);
  }

  static PerdureException failure(IOException e) {
    return new PerdureException(
        "cannot keep the rows in %s: %s; set TMPDIR to a folder with %d bytes free for each row, besides its text"
            .formatted(folder(), Text.reason(e), 2 * ROW_BYTES),
        e);
  }
}
