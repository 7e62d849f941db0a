package io.perdure.tests.support;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.function.IntConsumer;

/** Runs code on several threads at once. */
public final class Threads {
  private Threads() {}

  /** Starts the threads together, each with its number; waits for all, and throws if any did. */
  public static void run(int count, IntConsumer body) {
    Phaser start = new Phaser(count);
    List<CompletableFuture<Void>> runs = new ArrayList<>();
    for (int thread = 0; thread < count; thread++) {
      int number = thread;
      runs.add(
          CompletableFuture.runAsync(
              () -> {
                start.arriveAndAwaitAdvance();
                body.accept(number);
              },
              Thread.ofPlatform().daemon()::start));
    }
    CompletableFuture.allOf(runs.toArray(CompletableFuture<?>[]::new)).join();
  }
}
