package io.perdure.checker.machine;

import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Violation;
import io.perdure.spi.Memory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * Checks what a log promises to the structures above it: that replay gives an image which
 * persistent memory could have left at one moment. Most images that break this promise happen to do
 * a structure no harm, so this finds a fault of the log far sooner than recovery would.
 *
 * <p>It keeps every state that a line has held since the log began. Its clock ticks at each store
 * and flush.
 */
public final class LineHistory {
  private static final int WORDS = Memory.LINE / Long.BYTES;
  private static final int NEVER = Integer.MAX_VALUE;

  private static final class Version {
    final long[] words;
    final int from;

    /** When the first flush of a later state returned. */
    int until = NEVER;

    /** Whether a drain has waited for such a flush to reach the disk. */
    boolean lost;

    Version(long[] pool, int line, int from) {
      this.words = Arrays.copyOfRange(pool, line * WORDS, (line + 1) * WORDS);
      this.from = from;
    }

    boolean isIn(long[] pool, int line) {
      return Arrays.equals(words, 0, WORDS, pool, line * WORDS, (line + 1) * WORDS);
    }
  }

  private final List<List<Version>> lines;

  /** For each thread, the versions that its next drain puts out of reach. */
  private final List<List<Version>> replaced;

  private int now;

  /** What was flushed up to this time is on the disk. */
  private int durable;

  LineHistory(int count) {
    this.lines = Stream.<List<Version>>generate(ArrayList::new).limit(count).toList();
    this.replaced = Stream.<List<Version>>generate(ArrayList::new).limit(Position.THREADS).toList();
  }

  public int now() {
    return now;
  }

  /** Demands that no crash takes a flush that had returned by this time. */
  public void keepUpTo(int time) {
    durable = Math.max(durable, time);
  }

  /**
   * Throws unless a replayed pool of some size is as it may be.
   *
   * @param powerLost if not, every flush that has returned must be there
   */
  public void check(long[] pool, long size, boolean powerLost) {
    BitSet moments = new BitSet();
    moments.set(0, now + 1);
    for (int line = 0; line < size / Memory.LINE; line++) {
      if (!lines.get(line).isEmpty()) {
        moments.and(momentsOf(pool, line, powerLost ? durable : now));
        if (moments.isEmpty()) {
          throw violation(line, "is not of the same moment as the lines before it");
        }
      }
    }
  }

  /** Starts over for a new log, before which lines may have changed unseen. */
  void restart() {
    lines.forEach(List::clear);
    replaced.forEach(List::clear);
  }

  /** Throws if a line has gone home torn, even if a later record happens to cover that up. */
  void checkHeld(long[] file, int line) {
    List<Version> versions = lines.get(line);
    if (!versions.isEmpty() && versions.stream().noneMatch(version -> version.isIn(file, line))) {
      throw new Violation(
          Oracle.REPLAY, "line " + line + " goes home in a state that it never held");
    }
  }

  /** The file still has what a line held before its first store. */
  void wrote(int line, long[] file, long[] pool) {
    List<Version> versions = lines.get(line);
    if (versions.isEmpty()) {
      versions.add(new Version(file, line, 0));
    }
    versions.add(new Version(pool, line, ++now));
  }

  /** A flush that began at some time has returned. */
  void flushed(int thread, int line, int begun) {
    now++;
    List<Version> versions = lines.get(line);
    for (int next = 1; next < versions.size() && versions.get(next).from <= begun; next++) {
      Version older = versions.get(next - 1);
      older.until = Math.min(older.until, now);
      if (!older.lost && older.until > durable) {
        replaced.get(thread).add(older);
      }
    }
  }

  /** A drain has returned, which may have waited for the disk. */
  void drained(int thread, boolean waited) {
    replaced.get(thread).forEach(version -> version.lost = waited);
    replaced.get(thread).clear();
  }

  /** The moments at which persistent memory could have left a line as it is in a pool. */
  private BitSet momentsOf(long[] pool, int line, int kept) {
    BitSet moments = new BitSet();
    boolean held = false;
    for (Version version : lines.get(line)) {
      if (version.isIn(pool, line)) {
        held = true;
        if (!version.lost && version.until > kept) {
          moments.set(version.from, Math.min(version.until, now + 1));
        }
      }
    }
    if (moments.isEmpty()) {
      throw violation(line, held ? "has lost a flush" : "is in a state that it never held");
    }
    return moments;
  }

  private static Violation violation(int line, String what) {
    return new Violation(Oracle.REPLAY, "after replay, line " + line + " " + what);
  }
}
