package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.store.Codec;
import io.perdure.store.DurableLongMap;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.damage.Specimen;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Interrupts, threads that come and go, and what callers' own code may do. */
class ThreadsTest {
  @SuppressWarnings("StaticAssignmentOfThrowable")
  private static final Error FAILURE = new AssertionError("the caller's own");

  @AutoClose private final TempPools pools = new TempPools();

  @Test
  void aPendingInterruptStopsNothingAndStaysPending() {
    Thread.currentThread().interrupt();
    try {
      useEverything();
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void aStreamOfInterruptsStopsNothing() {
    CompletableFuture<Thread> worker = new CompletableFuture<>();
    CompletableFuture<Void> work =
        CompletableFuture.runAsync(
            this::useEverything, task -> worker.complete(Thread.ofVirtual().start(task)));
    while (!work.isDone()) {
      worker.join().interrupt();
      LockSupport.parkNanos(100_000);
    }
    work.join();
  }

  private void useEverything() {
    Store store = pools.create(StoreOptions.defaults());
    Specimen.SUBJECTS.forEach(subject -> subject.open(store).add(1, 2));
    store.grow(9 << 20);
    assertThat(store.drop(Subject.HASH.name())).isTrue();
    Path copy = pools.newPath();
    store.backup(copy);
    assertThat(Store.salvage(copy, pools.newPath())).isEmpty();
    Store recovered = pools.open(pools.crashCopy(store));
    assertThat(recovered.recovery().keys()).isEqualTo(Specimen.SUBJECTS.size() - 1);
    store.close();
  }

  /** The pool has 2,048 lines of nodes, so it would fill if each thread took one away with it. */
  @Test
  void shortLivedThreadsLeaveNothingBehind() throws InterruptedException {
    Store store = pools.create(256 << 10);
    DurableLongMap map = store.orderedMap("map");
    for (int i = 0; i < 5000; i++) {
      long key = i;
      Thread.Builder builder = i % 2 == 0 ? Thread.ofPlatform() : Thread.ofVirtual();
      builder
          .start(
              () -> {
                map.put(key + 1, map.getOrDefault(key, 0) + 1);
                map.remove(key);
              })
          .join();
    }
    assertThat(map.asMap()).isEqualTo(Map.of(5000L, 5000L));
    assertThat(store.statistics().liveBytes()).isEqualTo(64);
  }

  @ParameterizedTest
  @MethodSource(Subject.MAPS)
  void aFunctionThatThrowsChangesNothingAndHoldsNothing(Subject subject) {
    Store store = pools.create(1 << 20);
    ConcurrentMap<Long, Long> map = subject.open(store).asMap();
    DurableLongMap primitive = store.hashMap("primitive");
    map.put(1L, 2L);
    primitive.put(1, 2);
    List<Runnable> calls =
        List.of(
            () -> map.compute(1L, (key, value) -> fail()),
            () -> map.computeIfAbsent(2L, key -> fail()),
            () -> map.computeIfPresent(1L, (key, value) -> fail()),
            () -> map.merge(1L, 1L, (old, value) -> fail()),
            () -> map.replaceAll((key, value) -> fail()),
            () -> map.forEach((key, value) -> fail()),
            () -> map.values().removeIf(value -> fail()),
            () -> primitive.compute(1, 0, value -> ThreadsTest.<Long>fail()),
            () -> primitive.merge(1, 0, (old, value) -> ThreadsTest.<Long>fail()));
    calls.forEach(call -> assertThatThrownBy(call::run).isSameAs(FAILURE));

    Store reopened = pools.reopen(store);
    assertThat(reopened.recovery().recovered()).isFalse();
    assertThat(subject.open(reopened).contents()).isEqualTo(Map.of(1L, 2L));
    assertThat(reopened.hashMap("primitive").asMap()).isEqualTo(Map.of(1L, 2L));
  }

  @Test
  void aCodecThatThrowsLeavesTheUpdateUndone() {
    Store store = pools.create(1 << 20);
    AtomicInteger callsLeft = new AtomicInteger();
    Codec<String> codec =
        watched(
            () -> {
              if (callsLeft.decrementAndGet() == 0) {
                fail();
              }
            });
    Map<String, String> map = store.map("map", codec, codec);
    map.put("key", "old");
    // A put encodes its key and its value, and decodes the value before.
    for (int call = 1; call <= 3; call++) {
      callsLeft.set(call);
      assertThatThrownBy(() -> map.put("key", "new")).isSameAs(FAILURE);
      assertThat(map).isEqualTo(Map.of("key", "old"));
    }
    assertThat(pools.reopen(store).recovery().recovered()).isFalse();
  }

  /** Dropping waits for every running operation, so it would hang inside one. */
  @ParameterizedTest
  @MethodSource(Subject.MAPS)
  void functionsAndCodecsMayCallTheStore(Subject subject) {
    Store store = pools.create(1 << 20);
    Table table = subject.open(store);
    AtomicInteger calls = new AtomicInteger();
    Runnable reenter =
        () -> {
          store.orderedMap("temporary").put(1, 1);
          store.drop("temporary");
          table.add(100 + calls.incrementAndGet(), 0);
        };
    Map<Long, Long> map = table.asMap();
    map.put(1L, 10L);
    long result =
        map.compute(
            1L,
            (key, value) -> {
              reenter.run();
              // Changing its own key makes the function run again, on the new value.
              map.replace(1L, 10L, 20L);
              return value + 1;
            });
    assertThat(result).isEqualTo(21);
    assertThat(calls).hasValue(2);

    Map<String, String> strings = store.map("strings", watched(reenter), watched(reenter));
    strings.put("key", "value");
    assertThat(strings).hasToString("{key=value}");
    assertThat(subject.open(pools.reopen(store)).size()).isEqualTo(1 + calls.get());
  }

  /** The string codec, running an action at each call. */
  private static Codec<String> watched(Runnable action) {
    return new Codec<>() {
      @Override
      public byte[] encode(String text) {
        action.run();
        return Codec.string().encode(text);
      }

      @Override
      public String decode(byte[] bytes) {
        action.run();
        return Codec.string().decode(bytes);
      }
    };
  }

  @SuppressWarnings("TypeParameterUnusedInFormals")
  private static <T> T fail() {
    throw FAILURE;
  }
}
