package io.perdure.tests.kill;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/**
 * A mapped file in which a writer notes each update before it begins and once it has returned. It
 * outlives the writer, and so tells what the pool must, may and must not hold.
 */
final class Ledger {
  private static final VarHandle WORD = JAVA_LONG.varHandle();
  private static final int BYTES = 1 << 20;

  /** One word of the ledger. It starts at 0. */
  final class Word {
    private final long offset;

    private Word(long offset) {
      this.offset = offset;
    }

    long get() {
      return (long) WORD.getVolatile(file, offset);
    }

    void set(long value) {
      WORD.setVolatile(file, offset, value);
    }

    /** Returns the sum. */
    long add(long delta) {
      return (long) WORD.getAndAdd(file, offset, delta) + delta;
    }
  }

  private final MemorySegment file;
  private long used;

  Ledger(Path path) {
    try (FileChannel channel = FileChannel.open(path, CREATE, READ, WRITE)) {
      this.file = channel.map(FileChannel.MapMode.READ_WRITE, 0, BYTES, Arena.ofAuto());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the next word. Every process asks for them in the same order. */
  Word next() {
    used += Long.BYTES;
    return new Word(used - Long.BYTES);
  }
}
