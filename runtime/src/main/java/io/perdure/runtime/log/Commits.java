package io.perdure.runtime.log;

import io.perdure.runtime.Medium;
import io.perdure.spi.Memory;

/**
 * Takes records from their flush to the disk. Whoever needs one durable writes all that are staged,
 * unless another thread is writing, so threads that wait together share one write.
 */
final class Commits {
  private final Medium medium;
  private final Staging staging;
  private final Progress progress;
  private final Background background;
  private final boolean buffered;

  /** Its word is 1 while a thread is writing. */
  private final Memory writing;

  /** It changes only while nothing is staged and the staging is sealed. */
  private volatile Ring ring;

  Commits(
      Medium medium,
      Staging staging,
      Ring ring,
      Progress progress,
      Background background,
      boolean buffered) {
    this.medium = medium;
    this.staging = staging;
    this.ring = ring;
    this.progress = progress;
    this.background = background;
    this.buffered = buffered;
    this.writing = medium.control(Long.BYTES);
  }

  /** Adds a record of a line. It waits if the disk has fallen too far behind. */
  void add(long line) {
    long number = staging.tryAdd(line);
    for (int attempt = 0; number == 0; attempt++) {
      awaitRoom(attempt);
      number = staging.tryAdd(line);
    }
    askForCommit(number);
  }

  /** Adds records of neighbouring lines, as many at a time as other threads and the room allow. */
  void addRun(long line, int count) {
    int run = count;
    for (int done = 0; done < count; ) {
      run = Math.min(run, count - done);
      long next = line + (long) done * Memory.LINE;
      long number = run == 1 ? 0 : staging.tryAddRun(next, run);
      if (number != 0) {
        askForCommit(number);
        done += run;
      } else if (run == 1) {
        add(next);
        done++;
      } else {
        run /= 2;
      }
    }
  }

  private void askForCommit(long number) {
    if (number - progress.durable() > ring.area().cells() / 4) {
      background.commitNow();
    } else if (buffered) {
      background.commitSoon();
    }
  }

  /** Returns once every record that has been added is durable. */
  void commit() {
    long wanted = staging.last();
    while (true) {
      int seen = background.news();
      if (progress.durable() >= wanted) {
        return;
      }
      if (writing.load(0) == 0 && writing.cas(0, 0, 1)) {
        write(wanted);
      } else {
        background.awaitCommit(seen, wanted);
      }
    }
  }

  /** The bytes of the records that wait for a commit. */
  long lag() {
    return staging.waiting() * LineRecord.BYTES;
  }

  Ring ring() {
    return ring;
  }

  /**
   * Goes on in another ring. All records must be durable, and the staging sealed.
   *
   * @param anchor describes that ring
   */
  void continueIn(Ring next, Anchor anchor) {
    ring = next;
    progress.setDurable(anchor.last());
    progress.raiseLimit(next.limit());
    staging.open(anchor);
    background.announce();
  }

  /** Throws if a write has ever failed. */
  void check() {
    medium.checkWritable();
    progress.check();
  }

  private void awaitRoom(int attempt) {
    int seen = background.news();
    check();
    if (staging.last() > progress.durable()) {
      background.commitNow();
      background.await(seen);
    } else if (staging.admits()) {
      // Room has just been made, or other threads are filling every free cell.
      medium.pause(attempt);
    } else {
      // A checkpoint has been asked for, or the log is moving.
      background.await(seen);
    }
  }

  private void write(long wanted) {
    try {
      // A failure that is found here wakes every thread that waits.
      check();
      Ring current = ring;
      long durable = progress.durable();
      if (durable < wanted) {
        long last = current.append(staging, durable);
        progress.raiseLimit(current.limit());
        progress.setDurable(last);
        if (current.isHalfFull()) {
          background.checkpointNow();
        }
      }
    } catch (RuntimeException | Error e) {
      progress.fail(e);
      throw e;
    } finally {
      writing.store(0, 0);
      background.announceCommit(progress.durable());
    }
  }
}
