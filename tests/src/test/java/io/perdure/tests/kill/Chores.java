package io.perdure.tests.kill;

import io.perdure.store.Store;
import io.perdure.store.internal.StoreAccess;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;

/**
 * What one thread does beside the updates: it grows and compacts the pool, and makes, clears and
 * drops a structure.
 */
final class Chores {
  static final String SCRATCH = "scratch";

  /** What the thread is in the middle of. The ledger holds the position in this list. */
  enum Phase {
    IDLE,
    GROWING,
    COMPACTING,
    CREATING,
    FILLING,
    CLEARING,
    DROPPING
  }

  private static final List<Phase> PHASES = List.of(Phase.values());
  private static final int KEYS = 300;
  private static final long STEP = 64 << 10;

  /** So many steps reach the log, which then has to move. */
  private static final int STEPS = 32;

  private final List<Subject> subjects;
  private final Ledger.Word phase;
  private final Ledger.Word filled;
  private final Ledger.Word size;
  final Ledger.Word drops;
  final Ledger.Word growths;
  final Ledger.Word compactions;

  Chores(List<Subject> subjects, Ledger ledger) {
    this.subjects = subjects;
    this.phase = ledger.next();
    this.filled = ledger.next();
    this.size = ledger.next();
    this.drops = ledger.next();
    this.growths = ledger.next();
    this.compactions = ledger.next();
  }

  Phase phase() {
    return PHASES.get((int) phase.get());
  }

  void grow(Store store) {
    grow(store, STEPS);
  }

  /** A step of growth comes first, so that there is nearly always an end to cut off. */
  void compact(Store store) {
    grow(store, 1);
    size.set(0);
    enter(Phase.COMPACTING);
    store.compact();
    compactions.add(1);
    enter(Phase.IDLE);
  }

  private void grow(Store store, int steps) {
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
    Subject subject = subjects.get(random.nextInt(subjects.size()));
    filled.set(0);
    enter(Phase.CREATING);
    Table table = subject.named(SCRATCH).open(store);
    enter(Phase.FILLING);
    for (long key = 1; key <= KEYS; key++) {
      table.add(-key, key);
      filled.set(key);
    }
    if (subject.isMap() && random.nextBoolean()) {
      enter(Phase.CLEARING);
      clear(table);
    }
    enter(Phase.DROPPING);
    store.drop(SCRATCH);
    drops.add(1);
    enter(Phase.IDLE);
  }

  /** That growth has lasted, and that the structure is there whole or gone, as it may be. */
  List<Claim> claims(Store store) {
    long bytes = store.statistics().poolBytes();
    Optional<Map<Long, Long>> found = scratch(store).map(Table::contents);
    boolean inOrder = found.map(Chores::isFilledInOrder).orElse(true);
    boolean genuine = found.map(Chores::hasOnlyAddedKeys).orElse(true);
    return List.of(
        new Claim(
            () -> bytes >= size.get(),
            () -> "the pool had grown to " + size.get() + " bytes, and has " + bytes),
        new Claim(
            () ->
                genuine && (found.isPresent() ? mayHold(found.get().size(), inOrder) : mayBeGone()),
            () ->
                "%s after %d adds, the scratch structure is %s"
                    .formatted(phase(), filled.get(), found.map(Map::toString).orElse("gone"))));
  }

  /** Drops what a crash has left. The ledger is right at each step, since a crash may follow. */
  void settle(Store store) {
    scratch(store)
        .ifPresent(
            table -> {
              if (phase() == Phase.CLEARING) {
                clear(table);
              }
              filled.set(table.size());
              enter(Phase.DROPPING);
              store.drop(SCRATCH);
            });
    enter(Phase.IDLE);
  }

  private void clear(Table table) {
    table.asMap().clear();
    filled.set(0);
  }

  private boolean mayBeGone() {
    return phase() != Phase.FILLING && phase() != Phase.CLEARING;
  }

  private boolean mayHold(int keys, boolean inOrder) {
    long extra = keys - filled.get();
    return switch (phase()) {
      case IDLE, GROWING, COMPACTING -> false;
      case FILLING -> inOrder && (extra == 0 || extra == 1);
      case CLEARING -> extra <= 0;
      case CREATING, DROPPING -> inOrder && extra == 0;
    };
  }

  private static boolean isFilledInOrder(Map<Long, Long> contents) {
    return LongStream.rangeClosed(1, contents.size()).allMatch(key -> contents.containsKey(-key));
  }

  private static boolean hasOnlyAddedKeys(Map<Long, Long> contents) {
    return contents.entrySet().stream()
        .allMatch(
            entry ->
                entry.getValue() == -entry.getKey()
                    && entry.getKey() < 0
                    && entry.getValue() <= KEYS);
  }

  /** It asks the store for the structure's type, since the ledger may be of another moment. */
  private Optional<Table> scratch(Store store) {
    return StoreAccess.typeOf(store, SCRATCH)
        .map(
            type ->
                subjects.stream()
                    .filter(each -> each.type().equals(type))
                    .findFirst()
                    .orElseThrow())
        .map(subject -> subject.named(SCRATCH).open(store));
  }

  private void enter(Phase next) {
    phase.set(PHASES.indexOf(next));
  }
}
