package io.perdure.tests.kill;

import io.perdure.Durability;
import io.perdure.runtime.Guard;
import io.perdure.runtime.Pool;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.store.internal.StoreAccess;
import io.perdure.tests.kill.Signals.Order;
import io.perdure.tests.kill.Signals.Stage;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.Threads;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The process that recovers the pool, checks it, and then obeys orders until it is killed. */
public final class Writer {
  static final long LEAST_MEMORY_LIMIT = 1 << 20;

  private static final long IDLE_MILLIS = 50;

  private final Workload workload;
  private final Signals signals;
  private final Store store;
  private final List<Thread> threads = new ArrayList<>();

  private Writer(Workload workload, Path pool, StoreOptions options) {
    this.workload = workload;
    this.signals = workload.signals();
    signals.enter(Stage.OPENING);
    this.store = Store.open(pool, options);
    // With a log, opening has made durable all that the last writer left.
    signals.setSynced(workload.ledger.now());
  }

  /** Starts a writer, which prints a line once it is writing. */
  public static ChildJvm start(
      Path pool, Workload workload, Durability mode, boolean littleMemory, long seed) {
    return ChildJvm.start(
        Writer.class,
        pool,
        workload.ledgerFile,
        mode.name(),
        littleMemory,
        seed,
        workload.hasOldMaps);
  }

  /** Takes the arguments that {@link #start} gives. */
  public static void main(String[] arguments) throws InterruptedException {
    ChildJvm.haltWithParent();
    ChildJvm.haltOnFailure();
    Durability mode = Durability.valueOf(arguments[2]);
    StoreOptions options = StoreOptions.defaults().durability(mode);
    if (Boolean.parseBoolean(arguments[3])) {
      options = options.memoryLimit(LEAST_MEMORY_LIMIT);
    }
    Workload workload = new Workload(Path.of(arguments[1]), Boolean.parseBoolean(arguments[5]));
    Writer writer = new Writer(workload, Path.of(arguments[0]), options);
    if (writer.store.durability() != mode) {
      throw new AssertionError("the store is in " + writer.store.durability() + " mode");
    }
    writer.run(new SplittableRandom(Long.parseLong(arguments[4])));
    new Semaphore(0).acquire();
  }

  private void run(SplittableRandom seeds) throws InterruptedException {
    if (signals.order() == Order.SWEEP) {
      startInSweep(seeds);
      workload.settleChores(store);
    } else {
      workload.check(store);
      workload.settleChores(store);
      startThreads(seeds);
    }
    signals.enter(Stage.WORKING);
    while (signals.stage() != Stage.CLOSED) {
      obey(seeds);
    }
  }

  /**
   * The sweep of so small a pool is over in a moment. But it waits for running operations before it
   * frees anything, so one that stalls keeps it open until the next order.
   */
  private void startInSweep(SplittableRandom seeds) {
    Pool pool = StoreAccess.engine(store).pool();
    Guard stalled = pool.enter();
    if (pool.sweep() != null && pool.sweep().isPending()) {
      signals.enter(Stage.SWEEPING);
    }
    startThreads(seeds);
    Threads.await(
        "an order", () -> signals.stage() != Stage.SWEEPING || signals.order() != Order.SWEEP);
    stalled.exit();
    store.recovery().totalDuration();
    signals.enter(Stage.SWEPT);
  }

  private void startThreads(SplittableRandom seeds) {
    List<Table> tables = workload.open(store);
    workload.settleKeys(tables);
    for (int i = 0; i < Workload.THREADS; i++) {
      int thread = i;
      SplittableRandom random = seeds.split();
      threads.add(Thread.ofPlatform().start(() -> update(tables, thread, random)));
    }
    List<Runnable> turners = workload.tideTurners(store);
    SplittableRandom random = seeds.split();
    threads.add(Thread.ofPlatform().start(() -> turnTides(turners, random)));
    System.out.println("writing");
  }

  private void turnTides(List<Runnable> turners, SplittableRandom random) {
    for (Order order = signals.order(); order != Order.CLOSE; order = signals.order()) {
      if (order == Order.IDLE || order == Order.SYNC) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(IDLE_MILLIS));
      } else {
        turners.get(random.nextInt(turners.size())).run();
      }
    }
  }

  private void update(List<Table> tables, int thread, SplittableRandom random) {
    for (Order order = signals.order(); order != Order.CLOSE; order = signals.order()) {
      if (order == Order.IDLE || order == Order.SYNC) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(IDLE_MILLIS));
      }
      workload.operate(tables, thread, random);
    }
  }

  private void obey(SplittableRandom random) throws InterruptedException {
    switch (signals.order()) {
      case WORK, SWEEP -> {
        signals.enter(Stage.WORKING);
        workload.chores.fillAndDrop(store, random);
        if (random.nextInt(8) == 0) {
          workload.sync(store::sync);
        }
      }
      case STRAIN -> workload.replaceLargeValue(store);
      case COMPACT -> workload.chores.compact(store);
      case GROW -> {
        signals.give(Order.WORK);
        workload.chores.grow(store);
      }
      case IDLE -> {
        signals.enter(Stage.IDLING);
        Thread.sleep(1);
      }
      case SYNC -> {
        workload.sync(store::sync);
        signals.give(Order.IDLE);
      }
      case CLOSE -> {
        for (Thread thread : threads) {
          thread.join();
        }
        signals.enter(Stage.CLOSING);
        workload.sync(store::close);
        signals.enter(Stage.CLOSED);
      }
    }
  }
}
