package io.perdure.runtime.log;

import io.perdure.runtime.Scratches;
import io.perdure.runtime.events.Timing;
import io.perdure.spi.Memory;

/** Writes changed pages home, and then frees the part of the ring that they make needless. */
final class Checkpoints {
  private static final int MOST_PAGES_AT_ONCE = 256;

  private final String name;
  private final Memory pool;
  private final Disk disk;
  private final PrivatePages pages;
  private final Commits commits;
  private final Progress progress;
  private final long anchorOffset;
  private final int page;
  private final Memory buffer;

  /** Where each page in the buffer belongs. */
  private final long[] homes;

  Checkpoints(
      Scratches medium,
      Disk disk,
      PrivatePages pages,
      Commits commits,
      Progress progress,
      long anchorOffset,
      long pageLimit) {
    this.name = medium.name();
    this.pool = medium.pool();
    this.disk = disk;
    this.pages = pages;
    this.commits = commits;
    this.progress = progress;
    this.anchorOffset = anchorOffset;
    this.page = disk.pageBytes();
    this.homes = new long[Math.clamp(pageLimit / 4, 1, MOST_PAGES_AT_ONCE)];
    this.buffer = medium.adopt(disk.buffer(homes.length * page));
  }

  /** Whether the ring or the memory is running short. */
  boolean isDue() {
    return commits.ring().isHalfFull() || pages.isCrowded();
  }

  /** Makes a checkpoint while updates go on. One thread at a time may call it. */
  void run() {
    Timing timing = Timing.checkpoint(name);
    commits.commit();
    Ring ring = commits.ring();
    // The stores behind every record before the cut have dirtied their pages by now.
    Anchor cut = ring.cut();
    int count = 0;
    long written = 0;
    for (long at = 0, size = pool.size(); at < size; at += page) {
      if (pages.clean(at, buffer, (long) count * page)) {
        homes[count++] = at;
        written += page;
      }
      if (count == homes.length) {
        writeHome(count);
        count = 0;
      }
    }
    writeHome(count);
    // Else a power loss could keep the new anchor, and lose pages whose records it leaves out.
    disk.sync();
    setAnchor(cut);
    ring.free(cut);
    progress.raiseLimit(ring.limit());
    if (pages.isCrowded()) {
      pages.drop(disk);
    }
    timing.finish(written);
  }

  /** Durably replaces the anchor. */
  void setAnchor(Anchor anchor) {
    anchor.write(buffer);
    disk.write(buffer, 0, Memory.LINE, anchorOffset);
    // Else replay could start from the old anchor, in a part of the file that has been reused.
    disk.sync();
  }

  /** Overwrites one word of the file. */
  void writeZero(long offset) {
    buffer.store(0, 0);
    disk.write(buffer, 0, Long.BYTES, offset);
  }

  private void writeHome(int count) {
    if (count == 0) {
      return;
    }
    // Else a power loss could keep a line, and lose a record that the line's state depends on.
    commits.commit();
    for (int first = 0, end = 1; first < count; end++) {
      if (end == count || homes[end] != homes[end - 1] + page) {
        disk.write(buffer, (long) first * page, (long) (end - first) * page, homes[first]);
        first = end;
      }
    }
  }
}
