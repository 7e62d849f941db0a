package io.perdure.tests.hard;

import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.ForwardingMemory;
import io.perdure.runtime.Medium;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.spi.Memory;
import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/**
 * A thread that stalls at its first load, CAS or flush within each of some methods, in turn. Such
 * steps can also be made to throw.
 */
public final class Staller {
  private record Failure(Error error, List<String> methods) {}

  /** Volatile memory, whose loads can throw but do not stall. */
  private static final class Scratch extends ForwardingMemory {
    private final Memory inner;

    Scratch(Memory inner) {
      super(inner);
      this.inner = inner;
    }

    @Override
    public long load(long offset) {
      failIfAsked();
      return super.load(offset);
    }
  }

  private static final ThreadLocal<Staller> CURRENT = new ThreadLocal<>();
  private static final ThreadLocal<Failure> FAILURE = new ThreadLocal<>();

  /** More stalls than any test has. */
  private static final int ALL = 1 << 20;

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
    var _ = done.whenComplete((_, _) -> stalled.release(ALL));
  }

  /** Returns once the work has stalled in the first method, each named as {@code Class.method}. */
  public static Staller start(Runnable work, String... methods) {
    Staller staller = new Staller(work, methods);
    staller.stalled.acquireUninterruptibly();
    return staller;
  }

  /** Runs work that must throw, since each step within all of some methods throws this error. */
  static void fail(Error error, Runnable work, String... methods) {
    FAILURE.set(new Failure(error, List.of(methods)));
    try {
      assertSame(error, assertThrows(Error.class, work::run));
    } finally {
      FAILURE.remove();
    }
  }

  static void overflow(Runnable work, String... methods) {
    fail(new StackOverflowError(), work, methods);
  }

  /** Makes a pool on which such threads stall. */
  static Engine create(Path path) {
    Store.create(path, TempPools.FAST.allocator("bitmap")).close();
    return open(path);
  }

  static Engine open(Path path) {
    return open(path, Durability.PROCESS);
  }

  /** Opens a pool without a log. */
  public static Engine open(Path path, Durability mode) {
    long capacity = 256 << 20;
    Medium file = MappedMedium.open(path, mode, capacity);
    Medium watched =
        new ForwardingMedium(file, watching(file.pool())) {
          @Override
          public Memory scratch(long bytes) {
            return new Scratch(file.scratch(bytes));
          }

          @Override
          public void release(Memory scratch) {
            file.release(scratch instanceof Scratch ours ? ours.inner : scratch);
          }
        };
    return Recovery.open(watched, capacity);
  }

  private static Memory watching(Memory pool) {
    return new ForwardingMemory(pool) {
      @Override
      public long load(long offset) {
        step();
        return super.load(offset);
      }

      @Override
      public boolean cas(long offset, long expected, long value) {
        step();
        return super.cas(offset, expected, value);
      }

      @Override
      public boolean dwcas(long offset, long oldLow, long oldHigh, long low, long high) {
        step();
        return super.dwcas(offset, oldLow, oldHigh, low, high);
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

  /** Lets it run until it stalls in the next method, or ends. */
  public void goOn() {
    release();
    stalled.acquireUninterruptibly();
  }

  boolean isDone() {
    return done.isDone();
  }

  public void finish() {
    resumed.release(ALL);
    done.join();
  }

  private static void step() {
    Staller self = CURRENT.get();
    if (self != null && !self.methods.isEmpty() && isWithin(self.methods.peek())) {
      self.methods.remove();
      self.stalled.release();
      self.resumed.acquireUninterruptibly();
    }
    failIfAsked();
  }

  private static void failIfAsked() {
    Failure failure = FAILURE.get();
    if (failure != null && failure.methods.stream().allMatch(Staller::isWithin)) {
      throw failure.error;
    }
  }

  private static boolean isWithin(String method) {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.anyMatch(
                    frame ->
                        (frame.getClassName() + "." + frame.getMethodName())
                            .endsWith("." + method)));
  }
}
