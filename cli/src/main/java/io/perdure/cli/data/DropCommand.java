package io.perdure.cli.data;

import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code perdure drop}. */
@Command(
    name = "drop",
    description = {
      "Remove a list or a map, with all its entries.",
      "Its space is free for other structures; the file keeps its length."
    },
    footer = {"", "Examples:", "  perdure drop orders.pool drafts"})
final class DropCommand extends StoreCommand {
  @Parameters(
      index = "1",
      paramLabel = "NAME",
      converter = Names.class,
      description = "The name of the list or map.")
  private String name;

  @Override
  public void run() {
    withStore(
        store -> {
          if (!during("dropping from", () -> store.drop(name))) {
            throw Names.missing(store, pool, name);
          }
        });
    note("dropped '" + name + "' from " + pool);
  }
}
