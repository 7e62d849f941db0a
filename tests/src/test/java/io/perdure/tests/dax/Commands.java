package io.perdure.tests.dax;

import static io.perdure.tests.dax.Checks.equal;
import static io.perdure.tests.dax.Checks.ok;
import static io.perdure.tests.dax.Checks.refused;

import io.perdure.PerdureException;
import io.perdure.cli.Main;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The command line on the devdax device, as docs/persistent-memory.md shows it. */
final class Commands {
  private Commands() {}

  /** Destroys the pool that the device holds. */
  static void tryOnDevice() throws IOException {
    String device = Place.DEVDAX.pool().toString();
    String backup = Place.DISK.file("orders.pool").toString();
    List<String> rows = List.of("1,10", "2,20");
    Path file = Files.write(Place.DISK.file("orders.csv"), rows);

    run(1, "create", device);
    run(0, "create", device, "--overwrite-device");
    run(0, "load", device, "orders", file.toString());
    run(0, "check", device);
    run(0, "backup", device, backup);
    for (String pool : List.of(device, backup)) {
      equal(rows, run(0, "dump", pool, "orders").lines().sorted().toList(), "the rows of " + pool);
    }
    String info = run(0, "info", device);
    equal(true, info.contains("persistent memory (devdax)") && info.contains("pmem"), info);
    ok("devdax: the commands create, load, check, backup, dump and info work");
    restore(device, backup, rows);
  }

  /** The device is full of the nodes of earlier pools, and the backup is much smaller than it. */
  private static void restore(String device, String backup, List<String> rows) {
    long deviceBytes;
    try (Store store = Store.open(Path.of(device))) {
      deviceBytes = store.statistics().poolBytes();
      store.hashMap("orders").put(3, 30);
    }
    run(1, "restore", backup, device);
    equal(3L, run(0, "dump", device, "orders").lines().count(), "the rows after a refusal");
    run(0, "restore", backup, device, "--overwrite");
    run(0, "check", device);
    equal(rows, run(0, "dump", device, "orders").lines().sorted().toList(), "the restored rows");

    try (Store store = Store.open(Path.of(device))) {
      equal(deviceBytes, store.statistics().poolBytes(), "the restored pool's size");
      refused(PerdureException.class, "cannot grow", () -> store.grow(2 * deviceBytes));
      // More than the backup had room for, and more than one group of chunks.
      for (long key = 0; key < 3; key++) {
        store.map("blobs", Codec.longs(), Codec.bytes()).put(key, new byte[6 << 20]);
      }
    }
    run(0, "check", device);
    ok("devdax: restore overwrites only when told to, and the pool has the whole device");
  }

  private static String run(int status, String... arguments) {
    StringWriter output = new StringWriter();
    int actual = Main.commandLine().setOut(new PrintWriter(output)).execute(arguments);
    equal(status, actual, "the status of " + List.of(arguments));
    return output.toString();
  }
}
