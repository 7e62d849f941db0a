package io.perdure.store;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.engine.Engine;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Medium;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.mapped.Backing;
import io.perdure.runtime.mapped.Capacity;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.runtime.mapped.PendingPool;
import io.perdure.runtime.mapped.Permissions;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Makes and opens the engine behind a store. */
final class Pools {
  static final long INITIAL_SIZE = 8L << 20;

  private Pools() {}

  static MappedMedium create(Path path, StoreOptions options) {
    if (options.readOnly) {
      throw new IllegalArgumentException(
          "cannot create " + path + " with read-only options: leave out readOnly()");
    }
    Capacity capacity = options.fixedSize != 0 ? options.capacity().fixed() : options.capacity();
    return create(path, options, capacity, Permissions.ANY, medium -> {});
  }

  /** Makes a pool, lets {@code fill} write to it, and only then gives it its name. */
  private static MappedMedium create(
      Path path,
      StoreOptions options,
      Capacity capacity,
      Permissions permissions,
      Consumer<Medium> fill) {
    Allocators.find(options.allocator);
    long most = options.limit() & -Geometry.STANDARD.chunkBytes();
    long size = options.fixedSize != 0 ? options.fixedSize : Math.min(INITIAL_SIZE, most);
    try (PendingPool pending =
        PendingPool.begin(
            path, size, options.durability, capacity, options.overwriteDevice, permissions)) {
      MappedMedium medium = pending.medium();
      boolean device = medium.backing() == Backing.DEVDAX;
      if (device && options.fixedSize > medium.capacity()) {
        throw new PerdureException(
            "%s has only %d bytes: give no size, and the pool takes all of it"
                .formatted(path, medium.capacity()));
      }
      Header.format(medium, Geometry.STANDARD, options.allocator, device || options.fixedSize != 0);
      fill.accept(medium);
      pending.publish();
      return medium;
    }
  }

  /**
   * Makes a closed pool of what {@code copy} puts in it. It appears whole or not at all.
   *
   * @param bytes about how much of the original is in use
   */
  static void createCopy(
      MappedMedium original, long bytes, Path path, String allocator, Consumer<Engine> copy) {
    if (PendingPool.isDevice(path)) {
      throw new PerdureException(
          "a copy must appear whole or not at all, which a device cannot: copy to a file, and put"
              + " that on the device with `perdure restore`");
    }
    // Nobody sees the copy before it is closed, so it needs no psyncs until then.
    StoreOptions options =
        StoreOptions.defaults().durability(Durability.PROCESS).allocator(allocator);
    // The copy may pack less tightly, and the original may grow meanwhile.
    long required = Math.min(2 * bytes + INITIAL_SIZE, Geometry.MAX_SIZE);
    Capacity capacity = new Capacity(required, 0, Math.max(required, original.capacity()));
    create(
            path,
            options,
            capacity,
            original.permissionsOfCopy(),
            medium -> {
              try (Engine engine = Recovery.open(keptOpen(medium), Geometry.MAX_SIZE)) {
                copy.accept(engine);
              }
            })
        .close();
  }

  private static Medium keptOpen(Medium medium) {
    return new ForwardingMedium(medium, medium.pool()) {
      @Override
      public void close() {}
    };
  }
}
