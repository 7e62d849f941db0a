package io.perdure.runtime.log;

import io.perdure.PoolFullException;
import io.perdure.runtime.Latch;
import io.perdure.runtime.Medium;
import io.perdure.runtime.Scratches;
import io.perdure.runtime.format.Header;
import io.perdure.spi.Memory;

/**
 * The log of one opening of a pool: it puts the parts together, and starts, moves and ends them. It
 * lies beyond the end of the pool, so it has to move when the pool grows.
 */
final class Log {
  final PrivatePages pages;
  final Commits commits;

  private final Scratches medium;
  private final Disk disk;
  private final Background background;
  private final Progress progress;
  private final Staging staging;
  private final Checkpoints checkpoints;
  private final Memory ringBuffer;
  private final long anchorOffset;

  /** Held for a checkpoint, and for every other write or sync but those of commits. */
  private final Latch latch;

  /** Writes nothing. The medium's memory is the pool itself. */
  Log(
      Medium file,
      Disk disk,
      Background background,
      Header header,
      boolean buffered,
      long memoryLimit) {
    this.medium = new Scratches(file);
    this.disk = disk;
    this.background = background;
    this.anchorOffset = header.geometry().logAnchor();
    this.latch = new Latch(medium);
    this.progress = new Progress(medium, background);
    long pageLimit = memoryLimit / disk.pageBytes();
    this.pages = new PrivatePages(medium, disk.pageBytes(), pageLimit, background, progress);
    int mostCells = disk.areaAfter(medium.capacity()).cells();
    this.staging =
        new Staging(disk.window(), medium.scratch((long) mostCells * Long.BYTES), pages, progress);
    this.ringBuffer = medium.adopt(disk.buffer(Ring.bufferBytes(mostCells, disk.pageBytes())));
    Anchor none = new Anchor(disk.areaAfter(header.size()), 0, 0, Staging.FIRST_NUMBER);
    this.commits =
        new Commits(
            medium, staging, new Ring(disk, ringBuffer, none), progress, background, buffered);
    this.checkpoints =
        new Checkpoints(medium, disk, pages, commits, progress, anchorOffset, pageLimit);
  }

  /**
   * Makes the log, and isolates the pool from its file. Nothing may be running.
   *
   * @throws io.perdure.PoolFullException if the disk or the kernel has no room, which leaves the
   *     pool without a log
   */
  void start(Header header) {
    LogArea area = commits.ring().area();
    // The anchor's sync covers the length, and nobody reads the anchor until the header says so.
    disk.lengthen(area.end());
    settleIn(area);
    // Release 1.0 knows nothing of a log, and must refuse the pool before there is one to overlook.
    header.markLogged(true);
    try {
      disk.isolate(header.size());
    } catch (PoolFullException e) {
      disk.show(0, 0);
      Replay.removeLog(medium, anchorOffset);
      throw e;
    }
    background.start(
        () -> inBackground(commits::commit), () -> inBackground(this::checkpointIfDue));
  }

  /** Lets the pool's memory grow to a size. Updates wait while the log moves out of its way. */
  void grow(long size) {
    latch.hold(
        () -> {
          commits.check();
          if (size > commits.ring().area().staging()) {
            LogArea area = disk.areaAfter(size);
            // The checkpoint makes the length durable before an anchor names the new area.
            disk.lengthen(area.end());
            failing(
                () -> {
                  staging.seal();
                  // The new area may overlap the old one, so nothing in that may be needed any
                  // more.
                  checkpoints.run();
                  settleIn(area);
                });
          }
          disk.isolate(size);
          return true;
        });
  }

  /** Brings everything home, and leaves an ordinary pool. Nothing may be running. */
  void end() {
    background.stop();
    commits.check();
    checkpoints.run();
    disk.show(0, 0);
    disk.share();
    Replay.removeLog(medium, anchorOffset);
    medium.releaseAll();
  }

  /** Begins an empty log in an area. */
  private void settleIn(LogArea area) {
    // A thread that stalled while it filled a cell must not write to the old area any more.
    disk.show(0, 0);
    Anchor anchor = new Anchor(area, disk.salt(), 0, commits.ring().cut().last() + 1);
    // Whatever was there before must not look like an open tail.
    checkpoints.writeZero(area.staging() + Staging.TAIL);
    checkpoints.setAnchor(anchor);
    disk.show(area.staging(), area.stagingBytes());
    commits.continueIn(new Ring(disk, ringBuffer, anchor), anchor);
  }

  private void checkpointIfDue() {
    latch.hold(
        () -> {
          if (checkpoints.isDue()) {
            failing(checkpoints::run);
          }
          return true;
        });
    background.announce();
  }

  /** Runs work that cannot be taken up again if it stops half way. */
  private void failing(Runnable work) {
    try {
      commits.check();
      work.run();
    } catch (RuntimeException | Error e) {
      progress.fail(e);
      throw e;
    }
  }

  private void inBackground(Runnable chore) {
    try {
      chore.run();
    } catch (RuntimeException | InternalError | OutOfMemoryError e) {
      // The next update, sync or close reports it.
      progress.fail(e);
    }
  }
}
