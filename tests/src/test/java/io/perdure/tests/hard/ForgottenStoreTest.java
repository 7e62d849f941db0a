package io.perdure.tests.hard;

import static io.perdure.tests.support.TempPools.FAST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.perdure.Durability;
import io.perdure.PoolInUseException;
import io.perdure.lists.Algorithm;
import io.perdure.store.Codec;
import io.perdure.store.LongCursor;
import io.perdure.store.RecoveryReport;
import io.perdure.store.Store;
import io.perdure.tests.damage.PoolBytes;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A store that is never closed lasts as long as anything can use it, and no longer. */
class ForgottenStoreTest {
  /** Each keeps one thing of a store, and can then show that it works. */
  private static final List<Function<Store, BooleanSupplier>> HOLDERS =
      List.of(
          store -> () -> store.hashMap("map").containsKey(1),
          store -> store.hashMap("map").cursor()::next,
          store -> {
            Map<Long, Long> view = store.hashMap("map").asMap();
            return () -> view.put(2L, 2L) == null;
          },
          store -> {
            store.list("list", Algorithm.SOFT).add(1);
            LongCursor cursor = store.list("list", Algorithm.SOFT).cursor();
            return cursor::next;
          },
          store -> {
            Map<String, String> map = store.map("text", Codec.string(), Codec.string());
            map.put("key", "value");
            Iterator<String> keys = map.keySet().iterator();
            return keys::hasNext;
          });

  @Test
  void givesUpItsLockWithAWarningAndLosesNothing(@TempDir Path folder) {
    String log = "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn";
    try (ChildJvm child = Scenario.start(List.of(), Forgetful.class, folder, log)) {
      child.finish();
      // The stores that were closed get none.
      assertThat(child.errors().lines())
          .hasSize(2 * HOLDERS.size() + 1)
          .allMatch(line -> line.contains("was never closed"));
    }
  }

  static class Forgetful extends Scenario {
    private final List<BooleanSupplier> held = new ArrayList<>();

    @Override
    void run(Path folder) throws IOException, InterruptedException {
      for (int i = 0; i < HOLDERS.size(); i++) {
        Path pool = folder.resolve("held " + i);
        Path witness = folder.resolve("witness " + i);
        held.add(HOLDERS.get(i).apply(create(pool, Durability.PROCESS)));
        // The threads that work for a log must not keep its store alive.
        create(witness, TempPools.LOGGED.get(i % 2));
        awaitRelease(witness);
        assertThat(witness).hasSize(512 << 10);
        assertHoldsItsKey(witness);
        assertThat(isLocked(pool)).isTrue();
        assertThat(held.removeLast().getAsBoolean()).isTrue();
        awaitRelease(pool);
        // It was in process mode, and is as safe from a restart as if it had been closed.
        PoolBytes.edit(pool, bytes -> bytes.seal(PoolBytes.BOOT, bytes.sealed(PoolBytes.BOOT) + 1));
        assertHoldsItsKey(pool);
      }
      forgetInTheSweep(folder.resolve("original"), folder.resolve("crashed"));
    }

    /** The sweep keeps the pool mapped until it ends, and the report does not keep it at all. */
    private static void forgetInTheSweep(Path original, Path crashed)
        throws IOException, InterruptedException {
      try (Store store = Store.create(original, FAST)) {
        Stock.WHOLE.putInto(store);
        Files.copy(original, crashed);
      }
      RecoveryReport report = Store.open(crashed, FAST).recovery();
      System.gc();
      awaitRelease(crashed);
      assertThat(report.keys()).isEqualTo(4L * Stock.WHOLE.keys());
      TempPools.audit(crashed);
    }

    private static void assertHoldsItsKey(Path pool) {
      try (Store store = Store.open(pool, FAST)) {
        assertThat(store.hashMap("map").get(1)).isEqualTo(2);
      }
    }

    private static Store create(Path pool, Durability mode) {
      Store store = Store.create(pool, TempPools.in(mode).fixedSize(512 << 10));
      store.hashMap("map").put(1, 2);
      return store;
    }

    private static void awaitRelease(Path pool) throws InterruptedException {
      for (int attempt = 0; isLocked(pool); attempt++) {
        assertThat(attempt).as("the collections while %s stayed locked", pool).isLessThan(1000);
        System.gc();
        Thread.sleep(20);
      }
    }

    private static boolean isLocked(Path pool) {
      return catchThrowable(() -> Store.check(pool)) instanceof PoolInUseException;
    }
  }
}
