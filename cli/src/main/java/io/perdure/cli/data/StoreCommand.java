package io.perdure.cli.data;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** A command that opens its pool as a store, and so recovers it if need be. */
abstract class StoreCommand extends PoolCommand {
  @Option(
      names = "--durability",
      paramLabel = "MODE",
      description = "What an update survives: ${COMPLETION-CANDIDATES}. Default: auto.")
  private Durability durability = Durability.AUTO;

  final StoreOptions options() {
    return StoreOptions.defaults().durability(durability);
  }

  final Store openReadOnly() {
    return Store.open(pool, options().readOnly());
  }

  /** Works on a pool that exists. */
  final void withStore(Consumer<Store> work) {
    withStore(() -> Store.open(pool, options()), work);
  }

  /**
   * Opens a store, works on it and closes it, on Ctrl-C and SIGTERM too: a pool that is left in use
   * in {@code process} mode would be refused after a restart.
   */
  final void withStore(Supplier<Store> opener, Consumer<Store> work) {
    Store store = during("opening", opener);
    AtomicBoolean stopping = new AtomicBoolean();
    Thread hook =
        new Thread(
            () -> {
              stopping.set(true);
              store.close();
            });
    try (Closing _ = () -> close(store, hook)) {
      Runtime.getRuntime().addShutdownHook(hook);
      CompletableFuture<?> noted = noteRecovery(store);
      try (Closing _ = noted::join) {
        work.accept(store);
      }
    } catch (IllegalStateException closed) {
      if (!stopping.get()) {
        throw closed;
      }
    }
  }

  /** The note waits until the keys are counted, and the work need not. */
  private CompletableFuture<?> noteRecovery(Store store) {
    return store.recovery().recovered()
        ? CompletableFuture.runAsync(() -> note(pool + " was not closed: " + store.recovery()))
        : CompletableFuture.completedFuture(null);
  }

  private void close(Store store, Thread hook) {
    try {
      runDuring("closing", store::close);
    } finally {
      Runtime.getRuntime().removeShutdownHook(hook);
    }
  }

  /** Lets a failure to close be added to the failure of the work, and not replace it. */
  private interface Closing extends AutoCloseable {
    @Override
    void close();
  }
}
