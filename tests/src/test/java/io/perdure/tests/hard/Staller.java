package io.perdure.tests.hard;

import io.perdure.runtime.ForwardingMemory;
import io.perdure.spi.Memory;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/** A thread that stalls at its first load or flush within each of some methods, in turn. */
final class Staller {
  private static final ThreadLocal<Staller> CURRENT = new ThreadLocal<>();

  private final Queue<String> methods;
  private final Semaphore stalled = new Semaphore(0);
  private final Semaphore resumed = new Semaphore(0);
  private final CompletableFuture<Void> done;

  private Staller(Runnable work, String... methods) {
    this.methods = new ArrayDeque<>(List.of(methods));
    this.done =
        CompletableFuture.runAsync(
            () -> {
              CURRENT.set(this);
              work.run();
            },
            Thread.ofPlatform().daemon()::start);
  }

  /** Returns once the work has stalled in the first method, each named as {@code Class.method}. */
  static Staller start(Runnable work, String... methods) {
    Staller staller = new Staller(work, methods);
    staller.stalled.acquireUninterruptibly();
    return staller;
  }

  /** The memory on which such threads stall. */
  static Memory watching(Memory pool) {
    return new ForwardingMemory(pool) {
      @Override
      public long load(long offset) {
        step();
        return super.load(offset);
      }

      @Override
      public void flush(long offset) {
        step();
        super.flush(offset);
      }
    };
  }

  void release() {
    resumed.release();
  }

  /** Lets it run until it stalls in the next method. */
  void goOn() {
    release();
    stalled.acquireUninterruptibly();
  }

  void finish() {
    release();
    done.join();
  }

  private static void step() {
    Staller self = CURRENT.get();
    if (self != null && !self.methods.isEmpty() && isWithin("." + self.methods.peek())) {
      self.methods.remove();
      self.stalled.release();
      self.resumed.acquireUninterruptibly();
    }
  }

  private static boolean isWithin(String method) {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.anyMatch(
                    frame ->
                        (frame.getClassName() + "." + frame.getMethodName()).endsWith(method)));
  }
}
