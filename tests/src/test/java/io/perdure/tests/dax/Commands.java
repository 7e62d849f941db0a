package io.perdure.tests.dax;

import static io.perdure.tests.dax.Checks.equal;
import static io.perdure.tests.dax.Checks.ok;

import io.perdure.cli.Main;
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
  }

  private static String run(int status, String... arguments) {
    StringWriter output = new StringWriter();
    int actual = Main.commandLine().setOut(new PrintWriter(output)).execute(arguments);
    equal(status, actual, "the status of " + List.of(arguments));
    return output.toString();
  }
}
