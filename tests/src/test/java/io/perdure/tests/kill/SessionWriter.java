package io.perdure.tests.kill;

import io.perdure.Durability;
import io.perdure.examples.sessions.SessionStore;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.kill.Signals.Order;
import io.perdure.tests.kill.Signals.Stage;
import io.perdure.tests.support.ChildJvm;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * The process that recovers a pool and runs a {@link SessionWorkload} on it until it is killed. Its
 * main thread calls {@code sync()} and {@code compact()} at times. The order {@link Order#STRAIN}
 * asks for one large transaction, and {@link Order#CLOSE} ends the process without closing.
 */
final class SessionWriter {
  private static final int LONGEST_PAUSE_MILLIS = 120;

  private final SessionWorkload workload;
  private final SessionStore sessions;
  private final SessionMaps maps;
  private final boolean usesTransactions;

  private SessionWriter(SessionWorkload workload, Store store, boolean usesTransactions) {
    this.workload = workload;
    this.sessions = new SessionStore(store, SessionWorkload.LIFETIME);
    this.maps = new SessionMaps(store);
    this.usesTransactions = usesTransactions;
  }

  /** Takes the pool, the ledger, the mode, whether to use transactions, and a seed. */
  public static void main(String[] arguments) throws InterruptedException {
    ChildJvm.haltWithParent();
    ChildJvm.haltOnFailure();
    SessionWorkload workload = new SessionWorkload(Path.of(arguments[1]));
    Durability mode = Durability.valueOf(arguments[2]);
    SplittableRandom random = new SplittableRandom(Long.parseLong(arguments[4]));
    StoreOptions options = StoreOptions.defaults().durability(mode);
    if (random.nextBoolean()) {
      options = options.memoryLimit(Writer.LEAST_MEMORY_LIMIT);
    }
    workload.signals.enter(Stage.OPENING);
    Store store = Store.open(Path.of(arguments[0]), options);
    workload.signals.enter(Stage.WORKING);
    if (store.durability() != mode) {
      throw new AssertionError("the store is in " + store.durability() + " mode");
    }

    SessionWriter writer = new SessionWriter(workload, store, Boolean.parseBoolean(arguments[3]));
    workload.settle(writer.maps);
    for (int i = 0; i < SessionWorkload.THREADS; i++) {
      int thread = i;
      SplittableRandom own = random.split();
      Thread.ofPlatform().daemon().start(() -> writer.update(thread, own));
    }
    while (workload.signals.order() != Order.CLOSE) {
      Thread.sleep(random.nextInt(LONGEST_PAUSE_MILLIS));
      if (random.nextInt(8) == 0) {
        store.compact();
      } else if (mode == Durability.BUFFERED) {
        workload.sync(store::sync);
      }
    }
  }

  private void update(int thread, RandomGenerator random) {
    while (workload.signals.order() != Order.CLOSE) {
      if (!usesTransactions) {
        workload.logInKeyByKey(maps, thread, random);
      } else if (thread == 0 && workload.signals.order() == Order.STRAIN) {
        workload.signals.give(Order.WORK);
        workload.logOutCrowd(sessions);
      } else {
        workload.operate(sessions, maps, thread, random);
      }
    }
  }
}
