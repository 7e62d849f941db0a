package io.perdure.cli.data;

import io.perdure.terminal.Sizes;
import picocli.CommandLine.Command;

/** {@code perdure compact}. */
@Command(
    name = "compact",
    description = {
      "Give a pool's free space back to the file system.",
      "It works in place, and a crash at any step loses nothing. A pool of a fixed size keeps its"
          + " size."
    },
    footer = {"", "Examples:", "  perdure compact orders.pool"})
final class CompactCommand extends StoreCommand {
  @Override
  public void run() {
    withStore(
        store -> {
          long freed = during("compacting", store::compact);
          String size = Sizes.format(store.statistics().poolBytes());
          note(
              freed == 0
                  ? pool + " keeps its " + size
                  : "%s now has %s, which is %s less".formatted(pool, size, Sizes.format(freed)));
        });
  }
}
