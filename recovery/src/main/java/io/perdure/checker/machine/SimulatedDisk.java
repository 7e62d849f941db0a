package io.perdure.checker.machine;

import io.perdure.checker.model.LogSize;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Violation;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Sealed;
import io.perdure.runtime.log.Disk;
import io.perdure.runtime.log.LogArea;
import io.perdure.spi.Memory;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A file in the page cache, and the two mappings of it that a log uses. A line stands for a sector,
 * and the {@link Cache} knows what the disk may hold of each. The last line holds the file's
 * length, so a crash can take a new length as it can any write.
 *
 * <p>The pool and the window have words of their own, which are kept equal to those of the file
 * wherever they show it.
 */
public final class SimulatedDisk implements Disk {
  static final int PAGE = 128;

  private static final int WORDS = Memory.LINE / Long.BYTES;

  /** The log begins at a multiple of this, so a pool can sometimes grow without moving it. */
  private static final int ALIGNMENT = 512;

  /** The log of a pool that is larger than this has one more cell. */
  private static final int SMALL_POOL = 4096;

  /** It is more than any staging area of a {@link LogSize} takes. */
  private static final int STAGING_BYTES = 12 * PAGE;

  public final LineHistory history;

  private final SimulatedMedium medium;
  private final LogSize size;
  private final SimulatedMemory pool;
  private final SimulatedMemory file;
  private final SimulatedMemory window;
  private final BitSet privatePages = new BitSet();
  private boolean isolated;
  private boolean replaying;
  private long shownFrom;
  private long shownBytes;
  private long salt;

  SimulatedDisk(SimulatedMedium medium, LogSize size, long seed) {
    this.medium = medium;
    this.size = size;
    this.pool = medium.pool();
    this.file = medium.add(SimulatedMemory.Role.FILE, (long) pool.words.length * Long.BYTES);
    this.window = medium.add(SimulatedMemory.Role.WINDOW, STAGING_BYTES);
    this.history = new LineHistory(pool.words.length / WORDS);
    this.replaying = Header.unchecked(medium).hasLog();
    this.salt = Sealed.mix(seed);
    System.arraycopy(pool.words, 0, file.words, 0, pool.words.length);
  }

  /** The words of a file that begins as given, with room for a pool of some capacity and a log. */
  public static long[] file(long[] earlier, long length, int capacity, LogSize size) {
    long[] words = Arrays.copyOf(earlier, (capacity + bytesBeyondPool(size)) / Long.BYTES);
    words[words.length - 1] = length;
    return words;
  }

  static long length(long[] file) {
    return file[file.length - 1];
  }

  static int bytesBeyondPool(LogSize size) {
    return ALIGNMENT + (int) area(0, size).end() + Memory.LINE;
  }

  /** Whether stores to the pool stay out of the file, so that it is nothing without its log. */
  public boolean isIsolated() {
    return isolated;
  }

  /** Whether the file still has the log that an earlier process left. */
  public boolean isReplaying() {
    return replaying;
  }

  @Override
  public int pageBytes() {
    return PAGE;
  }

  @Override
  public LogArea areaAfter(long poolSize) {
    return area(poolSize, size);
  }

  @Override
  public long salt() {
    return Sealed.mix(++salt);
  }

  @Override
  public Memory buffer(int bytes) {
    return medium.add(SimulatedMemory.Role.BUFFER, bytes);
  }

  @Override
  public void lengthen(long length) {
    setLength(Math.max(length, length(file.words)));
  }

  @Override
  public void isolate(long bytes) {
    checkInside(0, bytes);
    isolated = true;
    pool.resize(bytes);
  }

  @Override
  public void discard(long offset, long length) {
    step(Access.REMAP, offset);
    privatePages.clear((int) offset / PAGE, (int) (offset + length) / PAGE);
    copy(file, offset, pool, offset, length);
  }

  @Override
  public void share() {
    discard(0, pool.size());
    isolated = false;
    history.restart();
  }

  @Override
  public Memory window() {
    return window;
  }

  @Override
  public void show(long offset, long length) {
    step(Access.REMAP, offset);
    checkInside(offset, length);
    shownFrom = offset;
    shownBytes = length;
    Arrays.fill(window.words, 0);
    copy(file, offset, window, 0, length);
  }

  /** A process that dies may have written only the first pages. */
  @Override
  public void write(Memory buffer, long from, long length, long offset) {
    checkInside(offset, length);
    if (offset < shownFrom + shownBytes && offset + length > shownFrom) {
      throw new Violation(
          Oracle.MEMORY, "the log writes where a stalled thread may still be filling a cell");
    }
    for (long done = 0; done < length; done += Memory.LINE) {
      if (done % PAGE == 0) {
        step(Access.STORE, offset + done);
      }
      put((SimulatedMemory) buffer, from + done, offset + done, length - done);
      history.checkHeld(file.words, (int) (offset + done) / Memory.LINE);
    }
  }

  @Override
  public void writeDurably(Memory buffer, long from, long length, long offset) {
    if ((from | length | offset) % PAGE != 0) {
      throw new Violation(Oracle.MEMORY, "a durable write is not of whole pages");
    }
    write(buffer, from, length, offset);
    sync(offset, lines(offset, length));
  }

  @Override
  public void sync() {
    BitSet lines = lines(0, shownBytes == 0 ? file.size() : shownFrom);
    lines.set((int) file.size() / Memory.LINE - 1);
    sync(0, lines);
  }

  void setLength(long length) {
    step(Access.STORE, file.size() - Long.BYTES);
    replaying = false;
    file.words[file.words.length - 1] = length;
    medium.monitor.changed(file.words, file.words.length - 1);
  }

  /** Passes a store to one of the mappings on to the file, if it goes there. */
  void wrote(SimulatedMemory memory, int word) {
    int line = word / WORDS;
    long at = (long) line * Memory.LINE;
    if (memory == pool && isolated) {
      privatePages.set((int) at / PAGE);
      history.wrote(line, file.words, pool.words);
    } else if (memory == pool) {
      put(pool, at, at, Memory.LINE);
    } else if (memory == window && at < shownBytes) {
      put(window, at, shownFrom + at, Memory.LINE);
    }
  }

  private static LogArea area(long poolSize, LogSize size) {
    long staging = Math.ceilDiv(poolSize, ALIGNMENT) * ALIGNMENT;
    int cells = size.cells + (poolSize > SMALL_POOL ? 1 : 0);
    return new LogArea(staging, cells, staging + STAGING_BYTES, size.units);
  }

  /** Changes one line of the file, or its start if there are fewer bytes than that. */
  private void put(SimulatedMemory source, long from, long line, long bytes) {
    int start = (int) from / Long.BYTES;
    int word = (int) line / Long.BYTES;
    int words = (int) Math.min(WORDS, bytes / Long.BYTES);
    if (Arrays.equals(source.words, start, start + words, file.words, word, word + words)) {
      return;
    }
    System.arraycopy(source.words, start, file.words, word, words);
    medium.monitor.changed(file.words, word);
    if (!privatePages.get((int) line / PAGE)) {
      copy(file, line, pool, line, Memory.LINE);
    }
  }

  private void sync(long offset, BitSet lines) {
    step(Access.SYNC, offset);
    medium.monitor.sync(lines);
  }

  private static BitSet lines(long offset, long length) {
    BitSet lines = new BitSet();
    lines.set((int) offset / Memory.LINE, (int) (offset + length) / Memory.LINE);
    return lines;
  }

  private void step(Access access, long offset) {
    medium.steps++;
    medium.monitor.step(file, access, offset);
  }

  private void checkInside(long offset, long length) {
    if (offset + length > length(file.words)) {
      throw new Violation(Oracle.MEMORY, "the log reaches beyond the end of the file");
    }
  }

  private static void copy(
      SimulatedMemory source, long from, SimulatedMemory target, long to, long bytes) {
    System.arraycopy(
        source.words,
        (int) from / Long.BYTES,
        target.words,
        (int) to / Long.BYTES,
        (int) bytes / Long.BYTES);
  }
}
