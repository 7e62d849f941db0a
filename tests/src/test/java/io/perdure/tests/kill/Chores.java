package io.perdure.tests.kill;

import io.perdure.store.Store;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;

/** What one thread does beside the updates: it grows the pool, and makes and drops a structure. */
final class Chores {
  static final String SCRATCH = "scratch";

  /** What the thread is in the middle of. The ledger holds the position in this list. */
  enum Phase {
    IDLE,
    GROWING,
    CREATING,
    FILLING,
    DROPPING
  }

  private static final List<Phase> PHASES = List.of(Phase.values());
  private static final int KEYS = 300;
  private static final long STEP = 64 << 10;

  private final Ledger.Word phase;
  private final Ledger.Word kind;
  private final Ledger.Word filled;
  private final Ledger.Word size;
  final Ledger.Word drops;
  final Ledger.Word growths;

  Chores(Ledger ledger) {
    this.phase = ledger.next();
    this.kind = ledger.next();
    this.filled = ledger.next();
    this.size = ledger.next();
    this.drops = ledger.next();
    this.growths = ledger.next();
  }

  Phase phase() {
    return PHASES.get((int) phase.get());
  }

  void grow(Store store, int steps) {
    long target = store.statistics().poolBytes();
    enter(Phase.GROWING);
    for (int step = 0; step < steps; step++) {
      target += STEP;
      try {
        store.grow(target);
        size.set(target);
        growths.add(1);
      } catch (IllegalArgumentException grewByItself) {
        target = store.statistics().poolBytes();
      }
    }
    enter(Phase.IDLE);
  }

  void fillAndDrop(Store store, RandomGenerator random) {
    kind.set(random.nextInt(Subject.all().size()));
    filled.set(0);
    enter(Phase.CREATING);
    Table table = scratch().open(store);
    enter(Phase.FILLING);
    for (long key = 1; key <= KEYS; key++) {
      table.add(-key, key);
      filled.set(key);
    }
    enter(Phase.DROPPING);
    store.drop(SCRATCH);
    drops.add(1);
    enter(Phase.IDLE);
  }

  /** Fails unless growth has lasted, and the structure is there whole or gone, as it may be. */
  void check(Store store) {
    long bytes = store.statistics().poolBytes();
    if (bytes < size.get()) {
      throw new AssertionError("the pool had grown to " + size.get() + " bytes, and has " + bytes);
    }
    boolean exists = store.structures().stream().anyMatch(info -> info.name().equals(SCRATCH));
    boolean allowed =
        switch (phase()) {
          case IDLE, GROWING -> !exists;
          case FILLING -> exists;
          case CREATING, DROPPING -> true;
        };
    if (!allowed) {
      throw new AssertionError("the structure is " + (exists ? "there" : "gone") + ": " + phase());
    }
    if (exists) {
      checkContents(scratch().open(store).contents());
    }
  }

  void settle(Store store) {
    store.drop(SCRATCH);
    enter(Phase.IDLE);
  }

  private void checkContents(Map<Long, Long> contents) {
    long extra = contents.size() - filled.get();
    boolean right = extra == 0 || (extra == 1 && phase() == Phase.FILLING);
    for (long key = 1; key <= contents.size(); key++) {
      right &= contents.getOrDefault(-key, 0L) == key;
    }
    if (!right) {
      throw new AssertionError(
          "%s after %d adds, a scratch structure holds %s"
              .formatted(phase(), filled.get(), contents));
    }
  }

  private Subject scratch() {
    return Subject.all().get((int) kind.get()).named(SCRATCH);
  }

  private void enter(Phase next) {
    phase.set(PHASES.indexOf(next));
  }
}
