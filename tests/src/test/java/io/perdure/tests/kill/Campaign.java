package io.perdure.tests.kill;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.tests.kill.Signals.Order;
import io.perdure.tests.kill.Signals.Stage;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Kills process after process on one pool that holds every list and map. After each kill a copy is
 * recovered and checked, so the pool itself goes to the next process as the last one left it.
 */
final class Campaign {
  /** What a kill is aimed at, or has hit. It may hit several. */
  enum Moment {
    UPDATES,
    BATCH,
    RECOVERY,
    SWEEP,
    GROWTH,
    COMPACTION,
    DROP
  }

  private final String allocator;
  private final List<Durability> modes;
  private final Path pool;
  private final Path copy;
  private final Workload workload;
  private final SplittableRandom random;
  private final Map<Moment, Integer> hits = new EnumMap<>(Moment.class);
  private final Map<Durability, Integer> writers = new EnumMap<>(Durability.class);
  private boolean crashed;

  /** Each writer runs in one of the modes, which is chosen at random. */
  Campaign(
      TempPools pools, String allocator, boolean hasOldMaps, List<Durability> modes, long seed) {
    this.modes = modes;
    this.allocator = allocator;
    this.pool = pools.newPath();
    this.copy = pools.newPath();
    this.workload = new Workload(pools.newPath(), hasOldMaps);
    this.random = new SplittableRandom(seed);
    // So small that the first writer makes it grow by itself.
    try (Store store = Store.create(pool, TempPools.FAST.allocator(allocator).maxSize(256 << 10))) {
      workload.open(store);
    }
  }

  /** Kills one process, and checks what it left. It may miss the moment: see {@link #hits}. */
  void kill(Moment aim) {
    if (aim == Moment.RECOVERY && crashed) {
      count(Moment.RECOVERY, killRecoverer());
    } else {
      killWriter(aim);
    }
    crashed = true;
    TempPools.assertSound(pool);
    try {
      Files.copy(pool, copy, REPLACE_EXISTING);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    TempPools.audit(copy);
    check(copy);
  }

  /** Recovers the pool itself and closes it, so that the next writer starts from a clean one. */
  void closeCleanly() {
    check(pool);
    crashed = false;
  }

  int hits(Moment moment) {
    return hits.getOrDefault(moment, 0);
  }

  long updates() {
    return workload.updates();
  }

  @Override
  public String toString() {
    return ("%s, %s the maps of release 1.0: kills by moment: %s;"
            + " %,d updates, %,d growths, %,d compactions and %,d drops acknowledged;"
            + " %,d KiB of pool; writers by mode: %s")
        .formatted(
            allocator,
            workload.hasOldMaps ? "with" : "without",
            hits,
            updates(),
            workload.chores.growths.get(),
            workload.chores.compactions.get(),
            workload.chores.drops.get(),
            pool.toFile().length() >> 10,
            writers);
  }

  private void check(Path path) {
    try (Store store = Store.open(path, TempPools.FAST)) {
      workload.check(store);
    }
    TempPools.assertSound(path);
  }

  private void count(Moment moment, boolean isHit) {
    hits.merge(moment, isHit ? 1 : 0, Integer::sum);
  }

  /** Returns false if recovery ended first. */
  private boolean killRecoverer() {
    // Small counts are likelier: the first writes are to the header, the rest all much alike.
    long writes = random.nextLong(1L << random.nextInt(2, 13));
    try (ChildJvm child = ChildJvm.start(Recoverer.class, pool, writes)) {
      boolean stopped = child.readLine().equals(Recoverer.STOPPED);
      child.kill();
      return stopped;
    }
  }

  private void killWriter(Moment aim) {
    Durability mode = modes.get(random.nextInt(modes.size()));
    writers.merge(mode, 1, Integer::sum);
    Signals signals = workload.signals();
    signals.restart(
        switch (aim) {
          case UPDATES -> random.nextInt(3) == 0 ? Order.STRAIN : Order.WORK;
          case SWEEP -> Order.SWEEP;
          case GROWTH -> Order.GROW;
          case COMPACTION -> Order.COMPACT;
          case BATCH, RECOVERY, DROP -> Order.WORK;
        });
    Chores chores = workload.chores;
    long updates = updates();
    long growths = chores.growths.get();
    long compactions = chores.compactions.get();
    long drops = chores.drops.get();
    try (ChildJvm child =
        Writer.start(pool, workload, mode, random.nextBoolean(), random.nextLong())) {
      child.readLine();
      child.await(() -> updates() > updates);
      switch (aim) {
        case SWEEP -> {
          long more = random.nextInt(1000);
          child.await(() -> updates() > updates + more);
          if (random.nextBoolean()) {
            // The sweep now starts to free what it has found.
            signals.give(Order.WORK);
            LockSupport.parkNanos(random.nextLong(TimeUnit.MILLISECONDS.toNanos(5)));
          }
        }
        case BATCH -> {
          letRun();
          child.await(signals::isInBatch);
        }
        case COMPACTION -> {
          // The first is so slow that the kills would all fall in its first round.
          child.await(() -> chores.compactions.get() > compactions);
          letRun();
          child.await(workload::isCompacting);
        }
        case GROWTH -> child.await(() -> chores.growths.get() > growths);
        case DROP ->
            child.await(
                () -> chores.phase() == Chores.Phase.DROPPING || chores.drops.get() > drops + 20);
        default -> letRun();
      }
      LockSupport.parkNanos(random.nextLong(TimeUnit.MILLISECONDS.toNanos(1)));
      child.kill();
    }
    // Before that, the phase is still the last writer's.
    boolean working = signals.stage() == Stage.WORKING;
    count(Moment.UPDATES, true);
    count(Moment.BATCH, signals.isInBatch());
    count(Moment.SWEEP, signals.stage() == Stage.SWEEPING);
    count(Moment.GROWTH, working && workload.isGrowing());
    count(Moment.COMPACTION, working && workload.isCompacting());
    count(Moment.DROP, working && workload.isDropping());
  }

  private void letRun() {
    LockSupport.parkNanos(random.nextLong(TimeUnit.MILLISECONDS.toNanos(300)));
  }
}
