package io.perdure.cli.data;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * Gives a spool's rows by falling key, in which order a list takes each at its head. It is an
 * external merge sort: runs are sorted in memory, written to a second spool, and merged. Of rows
 * with one key, the earliest comes first, and later ones may be left out.
 */
final class Descending implements AutoCloseable {
  /** With {@link #WINDOW}, a billion rows need under 20 MB of heap. */
  private static final int RUN = 1 << 18;

  private static final int WINDOW = 1 << 8;

  private final Spool sorted = new Spool();
  private final PriorityQueue<Run> runs =
      new PriorityQueue<>(
          Comparator.comparingLong(Run::key).reversed().thenComparingLong(run -> run.end));
  private long key;
  private long value;

  /** Takes in the rows of a spool. */
  void sort(Spool rows) {
    for (long first = 0; first < rows.size(); first += RUN) {
      long start = sorted.size();
      writeRun(rows.read(first, RUN));
      runs.add(new Run(start, sorted.size()));
    }
  }

  /** Moves to the next row, and returns whether there is one. */
  boolean next() {
    Run run = runs.poll();
    if (run == null) {
      return false;
    }
    key = run.key();
    value = run.value();
    if (run.advance()) {
      runs.add(run);
    }
    return true;
  }

  long key() {
    return key;
  }

  long value() {
    return value;
  }

  @Override
  public void close() {
    sorted.close();
  }

  private void writeRun(Spool.Batch batch) {
    long[] keys = batch.keys().clone();
    Arrays.sort(keys);
    int distinct = 0;
    for (int i = 0; i < keys.length; i++) {
      if (i == 0 || keys[i] != keys[distinct - 1]) {
        keys[distinct++] = keys[i];
      }
    }
    long[] values = new long[distinct];
    // Backwards, so that a key ends up with its earliest value.
    for (int row = keys.length - 1; row >= 0; row--) {
      values[Arrays.binarySearch(keys, 0, distinct, batch.keys()[row])] = batch.values()[row];
    }
    for (int i = distinct - 1; i >= 0; i--) {
      sorted.add(keys[i], values[i]);
    }
  }

  /** What is left of a sorted run. */
  private final class Run {
    private final long end;
    private long row;
    private Spool.Batch window;
    private int index;

    Run(long start, long end) {
      this.row = start;
      this.end = end;
      this.window = sorted.read(start, WINDOW);
    }

    long key() {
      return window.keys()[index];
    }

    long value() {
      return window.values()[index];
    }

    boolean advance() {
      if (++row == end) {
        return false;
      }
      if (++index == window.keys().length) {
        window = sorted.read(row, WINDOW);
        index = 0;
      }
      return true;
    }
  }
}
