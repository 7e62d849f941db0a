package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.engine.type.StructureType;
import io.perdure.recovery.StructureTypes;
import io.perdure.store.Store;
import io.perdure.tests.damage.Specimen;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.Threads;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Threads that update a structure of every type until they are stopped. In each round a thread adds
 * a key of its own to all of them, and in every odd round it also removes the key before.
 */
final class Writers {
  private static final int THREADS = 3;
  private static final int MOST_ROUNDS = 6000;

  private final AtomicLongArray rounds = new AtomicLongArray(THREADS);
  private final CompletableFuture<Void> running;
  private volatile boolean stopped;

  Writers(Store store) {
    List<Table> tables = Specimen.SUBJECTS.stream().map(subject -> subject.open(store)).toList();
    running =
        CompletableFuture.runAsync(
            () -> Threads.run(THREADS, thread -> write(tables, thread)),
            Thread.ofPlatform().daemon()::start);
  }

  /** How many rounds each thread has finished. */
  long[] acknowledged() {
    return IntStream.range(0, THREADS).mapToLong(rounds::get).toArray();
  }

  /** Waits until the threads have done this many more rounds between them, or have ended. */
  void await(int more) {
    long target = LongStream.of(acknowledged()).sum() + more;
    while (LongStream.of(acknowledged()).sum() < target && !running.isDone()) {
      LockSupport.parkNanos(200_000);
    }
  }

  /** Waits for the threads to end, and throws if any failed. */
  void stop() {
    stopped = true;
    running.join();
  }

  /** Fails unless a store holds all that these rounds did, and nothing that was never added. */
  static void assertHeld(Store store, long[] rounds) {
    assertHeld(store, rounds, type -> type);
  }

  /** Likewise for a backup, in which the maps of release 1.0 have become new ones. */
  static void assertHeldByBackup(Store store, long[] rounds) {
    assertHeld(store, rounds, StructureTypes::newest);
  }

  private static void assertHeld(
      Store store, long[] rounds, UnaryOperator<StructureType<?>> types) {
    Specimen.SUBJECTS.forEach(
        subject -> {
          Map<Long, Long> contents =
              new Subject(subject.name(), types.apply(subject.type()), subject.search())
                  .open(store)
                  .contents();
          assertThat(contents.entrySet()).allMatch(entry -> entry.getValue() == ~entry.getKey());
          for (int thread = 0; thread < THREADS; thread++) {
            for (long round = 1; round < rounds[thread]; round += 2) {
              assertThat(contents.containsKey(key(thread, round))).as("%s", subject).isTrue();
              assertThat(contents.containsKey(key(thread, round - 1))).as("%s", subject).isFalse();
            }
          }
        });
  }

  @SuppressWarnings("ThreadPriorityCheck")
  private void write(List<Table> tables, int thread) {
    for (long round = 0; round < MOST_ROUNDS && !stopped; round++) {
      for (Table table : tables) {
        assertThat(table.add(key(thread, round), ~key(thread, round))).isTrue();
        assertThat(round % 2 == 0 || table.remove(key(thread, round - 1))).isTrue();
      }
      rounds.set(thread, round + 1);
      // Keeps the threads abreast, and so all near the heads of the lists.
      Thread.yield();
    }
  }

  private static long key(int thread, long round) {
    return -(round * THREADS + thread);
  }
}
