package io.perdure.tests.disk;

import static io.perdure.tests.support.TempPools.FAST;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import io.perdure.Durability;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.store.Store;
import io.perdure.tests.kill.History;
import io.perdure.tests.kill.Signals;
import io.perdure.tests.kill.Signals.Order;
import io.perdure.tests.kill.Workload;
import io.perdure.tests.kill.Writer;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;

/**
 * Cuts the power again and again under one pool that holds every list and map. Most cuts only copy
 * the disk while the writer stands still, and let it go on. After the others, a new writer has to
 * recover what the cut has left.
 */
final class RandomCuts {
  /** The sync interval, and a generous time for one write. */
  private static final Duration LONGEST_LOSS = MappedMedium.DEFAULT_SYNC_INTERVAL.plusSeconds(1);

  private static final List<Durability> MODES =
      List.of(Durability.PROCESS, Durability.SYNC, Durability.BUFFERED);
  private static final Set<Moment> AT_START = Set.of(Moment.REPLAY, Moment.RECOVERY, Moment.SWEEP);
  private static final String POOL = "pool";

  private final Disk disk;
  private final Durability mode;
  private final Tally tally;
  private final RandomGenerator random;
  private final Path pool;
  private final History<Workload> history;
  private final Signals signals;

  /** Null from a real cut until the next writer starts. */
  private AimedWriter writer;

  private boolean littleMemory;

  /** A moment that the sync interval has made durable. */
  private long overdue;

  RandomCuts(
      Disk disk,
      Durability mode,
      String allocator,
      boolean hasOldMaps,
      Tally tally,
      RandomGenerator random) {
    this.disk = disk;
    this.mode = mode;
    this.tally = tally;
    this.random = random;
    this.pool = disk.path(POOL);
    this.history = Workload.withHistory(disk.elsewhere("ledger"), hasOldMaps);
    this.signals = history.workload().signals();
    // So small that the first writer makes it grow by itself.
    try (Store store = Store.create(pool, FAST.allocator(allocator).maxSize(256 << 10))) {
      history.workload().open(store);
    }
  }

  void run(int cuts) throws Throwable {
    try {
      for (int cut = 0; cut < cuts; cut++) {
        cut(tally.nextAim());
      }
    } catch (AssertionError | RuntimeException | IOException e) {
      String errors = writer == null ? "" : writer.errors();
      throw new AssertionError("in the cut that was aimed " + tally.nextAim() + "\n" + errors, e);
    } finally {
      if (writer != null) {
        writer.close();
      }
    }
  }

  private void cut(Moment aim) throws Throwable {
    Set<Moment> hit = runTo(aim);
    disk.writeBack(pool, random);
    if (aim == Moment.CLOSING || random.nextInt(8) == 0) {
      kill();
      disk.cutPower(() -> {});
      tally.add(hit, check(pool));
      history.rewind();
      overdue = 0;
    } else {
      try (Disk copy = disk.afterPowerCut()) {
        tally.add(hit, check(copy.path(POOL)));
      }
    }
  }

  private Set<Moment> runTo(Moment aim) throws Throwable {
    prepareWriter(aim);
    if (!AT_START.contains(aim)) {
      writer.work();
    }
    switch (aim) {
      case SYNCED -> writer.idle(Order.SYNC);
      case IDLE -> {
        writer.idle(Order.IDLE);
        // The last chore may have left nothing to write, so a few more updates come first.
        writer.runFor(Duration.ofMillis(150));
        overdue = history.now();
        writer.runFor(mode == Durability.BUFFERED ? LONGEST_LOSS : Duration.ZERO);
      }
      default -> {
        writer.runTo(aim);
        return writer.moments();
      }
    }
    return Set.of(aim);
  }

  private void prepareWriter(Moment aim) throws Throwable {
    if (writer == null) {
      // One in three is only killed, whatever its mode, and the power goes under the next.
      if (!AT_START.contains(aim) && random.nextInt(3) == 0) {
        start(MODES.get(random.nextInt(MODES.size())));
        writer.work();
      }
      start(mode);
    }
    if (aim == Moment.REPLAY) {
      // In a checkpoint the log is at its longest, and so is its replay.
      writer.work();
      writer.runTo(Moment.CHECKPOINT);
      start(mode);
    }
    if (aim == Moment.SWEEP) {
      writer.work();
      start(mode, Order.SWEEP);
    }
    if (aim == Moment.PAGES && !littleMemory) {
      start(mode);
    }
  }

  private void start(Durability durability) throws Throwable {
    start(durability, Order.WORK);
  }

  /** Replaces the writer, if there is one. */
  private void start(Durability durability, Order first) throws Throwable {
    kill();
    signals.restart(first);
    littleMemory = tally.nextAim() == Moment.PAGES || random.nextInt(4) > 0;
    writer =
        new AimedWriter(
            Writer.start(pool, history.workload(), durability, littleMemory, random.nextLong()),
            pool,
            history.workload(),
            random);
  }

  private void kill() {
    if (writer != null) {
      writer.kill();
      writer.close();
      writer = null;
    }
  }

  /** Checks what a cut has left, without changing it, and counts the updates that it took. */
  private long check(Path left) throws IOException {
    Path copy = Files.copy(left, disk.elsewhere("copy"), REPLACE_EXISTING);
    TempPools.assertSound(copy);
    long earliest = mode == Durability.SYNC ? history.now() : Math.max(signals.synced(), overdue);
    long lost;
    try (Store store = Store.open(copy, FAST)) {
      lost = history.check(store, earliest);
    }
    // In a closed pool, a leaked byte counts too.
    TempPools.assertSound(copy);
    return lost;
  }
}
