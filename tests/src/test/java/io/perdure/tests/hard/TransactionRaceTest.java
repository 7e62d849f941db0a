package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.store.Transaction;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Transactions beside each other, and beside the rest that a store does, on real threads. */
class TransactionRaceTest {
  private static final int ACCOUNTS = 24;

  @AutoClose private final TempPools pools = new TempPools();

  @ParameterizedTest
  @EnumSource(names = {"PROCESS", "BUFFERED", "SYNC"})
  void noRunSeesMoneyThatIsOnItsWay(Durability mode) {
    Store store = pools.create(TempPools.in(mode));
    Bank bank = new Bank(store, ACCOUNTS);
    int steps = mode == Durability.SYNC ? 150 : 3000;
    Threads.run(
        6,
        thread -> {
          Random random = new Random(thread);
          for (int step = 0; step < steps; step++) {
            if (thread == 0) {
              store.transact(tx -> assertThat(bank.total(tx)).isZero());
            } else if (thread == 1 && step % 1000 == 100) {
              store.compact();
            } else if (thread == 1) {
              bank.maps.get(step % 4).merge(-1L - random.nextInt(500), 1L, (_, _) -> null);
            } else {
              bank.transfer(random);
            }
          }
        });
    Store crashed = pools.crash(store);
    assertThat(crashed.<Long>transactAndGet(new Bank(crashed, ACCOUNTS)::total)).isZero();
    pools.reopen(crashed);
  }

  @ParameterizedTest
  @MethodSource(Subject.BLOCK_MAPS)
  void aHotKeyLosesNoIncrementOfEitherKind(Subject subject) {
    Store store = pools.create(TempPools.FAST);
    ConcurrentMap<Long, Long> map = subject.openPlainMap(store);
    Threads.run(
        8,
        thread -> {
          for (int step = 0; step < 2000; step++) {
            if (thread < 2) {
              map.merge(0L, 1L, Long::sum);
            } else {
              store.transact(tx -> tx.put(map, 0L, tx.getOrDefault(map, 0L, 0L) + 1));
            }
          }
        });
    assertThat(map).isEqualTo(Map.of(0L, 16_000L));
    pools.reopen(store);
  }

  @Test
  void aLongTransactionGetsThroughAmongShortOnesOnItsKeys() {
    Store store = pools.create(TempPools.FAST);
    Bank bank = new Bank(store, 20_000);
    bank.whileBusy(
        () ->
            store.transact(
                tx -> {
                  assertThat(bank.total(tx)).isZero();
                  tx.put(bank.maps.getFirst(), -1L, 1L);
                }));
    assertThat(bank.maps.getFirst()).containsKey(-1L);
  }

  @Test
  void aBackupHoldsEachWholeOrNotAtAll() {
    Store store = pools.create(TempPools.FAST);
    Bank bank = new Bank(store, 20_000);
    List<Path> copies = List.of(pools.newPath(), pools.newPath(), pools.newPath());
    bank.whileBusy(() -> copies.forEach(store::backup));
    for (Path copy : copies) {
      TempPools.assertSound(copy);
      Store restored = pools.open(copy);
      assertThat(restored.structures()).hasToString(store.structures().toString());
      assertThat(restored.<Long>transactAndGet(new Bank(restored, 20_000)::total)).isZero();
    }
  }

  /** Accounts that are spread over the four maps and add up to zero. An empty one has no entry. */
  private static final class Bank {
    final List<ConcurrentMap<Long, Long>> maps;
    private final Store store;
    private final int accounts;

    Bank(Store store, int accounts) {
      this.store = store;
      this.accounts = accounts;
      this.maps = Subject.blockMaps().stream().map(subject -> subject.openPlainMap(store)).toList();
    }

    long total(Transaction tx) {
      return LongStream.range(0, accounts).map(key -> tx.getOrDefault(map(key), key, 0L)).sum();
    }

    void transfer(Random random) {
      long from = random.nextInt(accounts);
      long to = random.nextInt(accounts);
      boolean empties = random.nextBoolean();
      store.transact(
          tx -> {
            long amount = empties ? tx.getOrDefault(map(from), from, 0L) : 1;
            add(tx, from, -amount);
            add(tx, to, amount);
          });
    }

    /** Runs an action once two other threads are busy with transfers. */
    void whileBusy(Runnable action) {
      AtomicBoolean done = new AtomicBoolean();
      AtomicLong transfers = new AtomicLong();
      Threads.run(
          3,
          thread -> {
            try {
              if (thread == 0) {
                Threads.await("transfers", () -> transfers.get() > accounts || done.get());
                action.run();
              }
              for (Random random = new Random(thread); thread > 0 && !done.get(); ) {
                transfer(random);
                transfers.incrementAndGet();
              }
            } finally {
              done.set(true);
            }
          });
    }

    private void add(Transaction tx, long key, long amount) {
      long balance = tx.getOrDefault(map(key), key, 0L) + amount;
      if (balance == 0) {
        tx.remove(map(key), key);
      } else {
        tx.put(map(key), key, balance);
      }
    }

    private Map<Long, Long> map(long key) {
      return maps.get((int) key % maps.size());
    }
  }
}
