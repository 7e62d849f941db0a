package io.perdure.tests.samples;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.Table;
import io.perdure.tests.support.TempPools;
import io.perdure.tests.support.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Writes the sample pools. Those of a released format are never made again: they are what later
 * versions must still open.
 *
 * <pre>
 * scripts/test-main io.perdure.tests.samples.Generator tests/src/test/resources/samples/format-1
 * </pre>
 */
final class Generator {
  private Generator() {}

  /** Takes the folder to write to. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Files.createDirectories(Path.of(arguments[0]));
    try (TempPools pools = new TempPools()) {
      for (Sample sample : Sample.all()) {
        Path pool = pools.newPath();
        if (sample.crashed()) {
          try (ChildJvm child = ChildJvm.start(Victim.class, pool, sample.allocator())) {
            child.readLine();
            child.kill();
          }
        } else {
          build(pool, sample.allocator()).close();
        }
        SampleFiles.pack(pool, folder.resolve(sample.toString()));
      }
    }
  }

  /** Only a pool that was in use in {@code sync} mode opens under a later boot. */
  private static Store build(Path pool, String allocator) {
    StoreOptions options =
        StoreOptions.defaults().durability(Durability.SYNC).allocator(allocator).fixedSize(1 << 20);
    Store store = Store.create(pool, options);
    for (Subject subject : Sample.subjects()) {
      // Removed entries and dropped structures stay in the file too, and must not come back.
      Table table = subject.open(store);
      Table dropped = subject.named("dropped").open(store);
      dropped.add(7, 7);
      for (long key : Sample.entries(subject).keySet()) {
        table.add(key, key % 3);
      }
      table.add(5, 5);
      Sample.entries(subject)
          .forEach(
              (key, value) -> {
                if (subject.isMap()) {
                  table.asMap().put(key, value);
                } else {
                  table.remove(key);
                  table.add(key, value);
                }
              });
      table.remove(5);
      store.drop("dropped");
    }
    return store;
  }

  /** Builds a pool, and says so once a thread is busy updating each structure. */
  static final class Victim {
    private Victim() {}

    public static void main(String[] arguments) {
      ChildJvm.haltWithParent();
      Store store = build(Path.of(arguments[0]), arguments[1]);
      List<Table> tables = Sample.subjects().stream().map(subject -> subject.open(store)).toList();
      AtomicInteger busy = new AtomicInteger();
      Threads.run(
          tables.size(),
          thread -> {
            for (int step = 0; ; step++) {
              long key = Sample.UNSETTLED.get(step % Sample.UNSETTLED.size());
              if (!tables.get(thread).add(key, -key)) {
                tables.get(thread).remove(key);
              }
              if (step == Sample.UNSETTLED.size() && busy.incrementAndGet() == tables.size()) {
                System.out.println("writing");
              }
            }
          });
    }
  }
}
