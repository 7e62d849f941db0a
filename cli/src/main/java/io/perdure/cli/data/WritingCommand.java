package io.perdure.cli.data;

import io.perdure.PerdureException;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.runtime.mapped.PendingPool;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.terminal.Sizes;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that updates a structure, and makes it and its pool if they are not there. */
abstract class WritingCommand extends StructureCommand {
  @Mixin private AllocatorOption allocator;

  @Option(
      names = "--max-size",
      paramLabel = "SIZE",
      converter = Sizes.class,
      description = "How far a pool without a fixed size may grow in this run. Default: 256G.")
  private @Nullable Long maxSize;

  final void withStructure(Consumer<Entries> work) {
    withStore(this::openOrCreatePool, store -> work.accept(openOrCreate(store)));
  }

  private Store openOrCreatePool() {
    StoreOptions options = allocator.addTo(options());
    if (allocator.name != null && !PendingPool.isVacant(pool)) {
      checkAllocator(allocator.name);
    }
    return Store.openOrCreate(pool, maxSize == null ? options : options.maxSize(maxSize));
  }

  private void checkAllocator(String wanted) {
    try (MappedMedium medium = MappedMedium.openReadOnly(pool)) {
      String actual = new Image(medium, Findings.STRICT).header().allocator();
      if (!actual.equals(wanted)) {
        throw new PerdureException(
            "%s has the %s allocator, not %s: leave out --allocator, or use a new pool"
                .formatted(pool, actual, wanted));
      }
    }
  }
}
