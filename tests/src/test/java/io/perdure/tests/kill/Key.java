package io.perdure.tests.kill;

import io.perdure.tests.support.Table;
import java.util.random.RandomGenerator;

/** A key of one structure: how threads work on it, and what that allows after a crash. */
sealed interface Key {
  /** Stands for the value of an absent key. No update stores it. */
  long ABSENT = 0;

  long key();

  /**
   * Runs an operation, and returns whether it changed the structure.
   *
   * @param unique a value that has never been stored
   */
  boolean operate(Table table, int thread, long unique, RandomGenerator random);

  /** Whether a crash may leave this value. */
  boolean allows(long found);

  /** What the ledger says of the key. */
  String expected();

  /** Whether an update was under way. */
  boolean isInDoubt();

  /** Takes what recovery left as the new starting point. */
  void settle(long found);

  /** A key that one thread updates and all read, so its value is known exactly. */
  final class Owned implements Key {
    private final long key;
    private final int owner;
    private final boolean replaceable;
    private final Ledger.Word acknowledged;
    private final Ledger.Word intended;
    private final Ledger.Word seen;

    Owned(long key, int owner, boolean replaceable, Ledger ledger) {
      this.key = key;
      this.owner = owner;
      this.replaceable = replaceable;
      this.acknowledged = ledger.next();
      this.intended = ledger.next();
      this.seen = ledger.next();
    }

    @Override
    public long key() {
      return key;
    }

    @Override
    public boolean operate(Table table, int thread, long unique, RandomGenerator random) {
      if (thread != owner) {
        seen.set(table.getOrDefault(key, ABSENT));
        return false;
      }
      long before = acknowledged.get();
      boolean replace = before != ABSENT && replaceable && random.nextBoolean();
      long after = before == ABSENT || replace ? unique : ABSENT;
      intended.set(after);
      boolean changed =
          replace
              ? table.asMap().replace(key, before, after)
              : after == ABSENT ? table.remove(key) : table.add(key, after);
      if (!changed) {
        throw new AssertionError("key %d did not go from %d to %d".formatted(key, before, after));
      }
      acknowledged.set(after);
      return true;
    }

    @Override
    public boolean allows(long found) {
      // An update that another thread has seen must stay, though it never returned.
      boolean witnessed = intended.get() != ABSENT && seen.get() == intended.get();
      return found == intended.get() || (!witnessed && found == acknowledged.get());
    }

    @Override
    public String expected() {
      return "%d was acknowledged, %d under way and %d seen"
          .formatted(acknowledged.get(), intended.get(), seen.get());
    }

    @Override
    public boolean isInDoubt() {
      return intended.get() != acknowledged.get();
    }

    @Override
    public void settle(long found) {
      acknowledged.set(found);
      intended.set(found);
    }
  }

  /** A key that all threads add and remove, so only the balance of their successes is known. */
  final class Shared implements Key {
    private final long key;
    private final Ledger.Word balance;
    private final Ledger.Word adding;
    private final Ledger.Word removing;

    Shared(long key, Ledger ledger) {
      this.key = key;
      this.balance = ledger.next();
      this.adding = ledger.next();
      this.removing = ledger.next();
    }

    @Override
    public long key() {
      return key;
    }

    @Override
    public boolean operate(Table table, int thread, long unique, RandomGenerator random) {
      boolean add = random.nextBoolean();
      Ledger.Word underWay = add ? adding : removing;
      underWay.add(1);
      boolean changed = add ? table.add(key, value()) : table.remove(key);
      if (changed) {
        balance.add(add ? 1 : -1);
      }
      underWay.add(-1);
      return changed;
    }

    @Override
    public boolean allows(long found) {
      long excess = (found == ABSENT ? 0 : 1) - balance.get();
      return excess <= adding.get()
          && -excess <= removing.get()
          && (found == ABSENT || found == value());
    }

    @Override
    public String expected() {
      return "the balance is %d, with %d adds and %d removes under way"
          .formatted(balance.get(), adding.get(), removing.get());
    }

    @Override
    public boolean isInDoubt() {
      return adding.get() != 0 || removing.get() != 0;
    }

    @Override
    public void settle(long found) {
      balance.set(found == ABSENT ? 0 : 1);
      adding.set(0);
      removing.set(0);
    }

    private long value() {
      return 2 * key + 1;
    }
  }
}
