package io.perdure.cli.data;

import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code perdure backup}. */
@Command(
    name = "backup",
    description = {
      "Write a compact, consistent copy of a pool.",
      "The copy appears whole or not at all. For a pool that a program has open, call Store.backup"
          + " in that program."
    },
    footer = {"", "Examples:", "  perdure backup orders.pool /backups/orders.pool"})
final class BackupCommand extends StoreCommand {
  @Parameters(index = "1", paramLabel = "COPY", description = "A file that does not exist yet.")
  private Path copy;

  @Override
  public void run() {
    withStore(store -> runDuring("copying", () -> store.backup(copy)));
    note("copied " + pool + " to " + copy);
  }
}
