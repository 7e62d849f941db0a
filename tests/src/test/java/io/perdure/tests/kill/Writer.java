package io.perdure.tests.kill;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.Table;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;

/** The process that recovers the pool, checks it, and then writes to it until it is killed. */
public final class Writer {
  private Writer() {}

  /** Takes the pool, the ledger, the durability, the steps to grow by, and a seed. */
  public static void main(String[] arguments) {
    ChildJvm.haltWithParent();
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> {
          failure.printStackTrace(System.err);
          Runtime.getRuntime().halt(1);
        });
    Workload workload = new Workload(Path.of(arguments[1]));
    StoreOptions options = StoreOptions.defaults().durability(Durability.valueOf(arguments[2]));
    SplittableRandom seeds = new SplittableRandom(Long.parseLong(arguments[4]));

    Store store = Store.open(Path.of(arguments[0]), options);
    workload.check(store);
    workload.settle(store);
    List<Table> tables = workload.open(store);
    for (int i = 0; i < Workload.THREADS; i++) {
      int thread = i;
      SplittableRandom random = seeds.split();
      Thread.ofPlatform()
          .start(
              () -> {
                while (true) {
                  workload.operate(tables, thread, random);
                }
              });
    }
    System.out.println("writing");
    workload.chores.grow(store, Integer.parseInt(arguments[3]));
    while (true) {
      workload.chores.fillAndDrop(store, seeds);
    }
  }
}
