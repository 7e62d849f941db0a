package io.perdure.cli.data;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Bytes that wait in a temporary file, as the numbers of a {@link Spool} do. It is read once. */
final class ByteSpool implements AutoCloseable {
  private static final int BUFFER = 1 << 16;

  private final FileChannel file = Spool.temporaryFile();
  private final DataOutputStream out =
      new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file), BUFFER));
  private @Nullable DataInputStream in;
  private long entries;

  /** The number of entries that were added. */
  long size() {
    return entries;
  }

  void add(byte[] key, byte[] value) {
    try {
      out.writeInt(key.length);
      out.write(key);
      out.writeInt(value.length);
      out.write(value);
      entries++;
    } catch (IOException e) {
      throw Spool.failure(e);
    }
  }

  /** Adds all of a stream as it is. An {@link IOException} is the stream's. */
  void addAll(InputStream stream) throws IOException {
    byte[] buffer = new byte[BUFFER];
    for (int length = stream.read(buffer); length >= 0; length = stream.read(buffer)) {
      try {
        out.write(buffer, 0, length);
      } catch (IOException e) {
        throw Spool.failure(e);
      }
    }
  }

  /** Ends the adding, so that a full disk shows now, and returns what was added. */
  InputStream rewind() {
    try {
      out.flush();
      in =
          new DataInputStream(
              new BufferedInputStream(Channels.newInputStream(file.position(0)), BUFFER));
      return in;
    } catch (IOException e) {
      throw Spool.failure(e);
    }
  }

  /** After {@link #rewind}, returns the keys and the values in turn. */
  byte[] next() {
    try {
      byte[] bytes = new byte[Objects.requireNonNull(in).readInt()];
      in.readFully(bytes);
      return bytes;
    } catch (IOException e) {
      throw Spool.failure(e);
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw Spool.failure(e);
    }
  }
}
