package io.perdure.benchmarks.loads;

import io.perdure.Durability;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.nio.file.Path;

/** The folder that a forked JVM is given for its files. The harness makes and removes it. */
public final class Scratch {
  /** The system property that names it. */
  public static final String PROPERTY = "perdure.scratch";

  private Scratch() {}

  static Path file(String name) {
    String folder = System.getProperty(PROPERTY);
    if (folder == null) {
      throw new IllegalStateException("name an empty folder with -D" + PROPERTY + "=FOLDER");
    }
    return Path.of(folder, name);
  }

  /** Makes a store that pays for cache-line flushes. */
  static Store emulatedStore() {
    return Store.create(file("pool"), StoreOptions.defaults().durability(Durability.EMULATED));
  }
}
