package io.perdure.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.PoolInUseException;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import io.perdure.store.StructureInfo;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives a store a pool that can be trusted: the one that it had, or else an empty one. */
final class PoolFiles {
  private static final Logger LOG = LoggerFactory.getLogger(PoolFiles.class);

  /** A new pool would take 8 MiB, which hundreds of small stores should not. */
  private static final long FIRST_SIZE = 512 << 10;

  /**
   * When each pool that this process has closed was last changed. Kafka opens a store twice at
   * start, and again whenever its task comes back, and one check serves for all of that.
   */
  private static final Map<Path, FileTime> CLOSED = new ConcurrentHashMap<>();

  private PoolFiles() {}

  static Path path(Path taskFolder, String store) {
    return taskFolder.resolve(URLEncoder.encode(store, UTF_8) + ".pool");
  }

  /** Opens the pool at a path, whose rows must have a layout. */
  static StatePool open(Path path, String layout, Settings settings) throws IOException {
    if (Files.exists(path)) {
      try {
        StatePool pool = reopen(path, layout, settings);
        if (pool.isTrusted()) {
          return pool;
        }
        pool.close();
        warn(path, settings, "it may hold writes that Kafka has not committed");
      } catch (PoolInUseException | PoolFullException e) {
        throw e;
      } catch (PerdureException e) {
        if (!settings.logged()) {
          throw new PerdureException(keptBecause(e), e);
        }
        warn(path, settings, e.getMessage());
      }
    }
    create(path, layout);
    return new StatePool(Store.open(path, settings.options()), layout);
  }

  static void close(Path path, StatePool pool) throws IOException {
    pool.close();
    if (Files.exists(path)) {
      CLOSED.put(path, Files.getLastModifiedTime(path));
    }
  }

  /** Gives up a pool that is open. It goes at once, since the process may die before closing it. */
  static void discard(Path path, Settings settings, PerdureException damage) throws IOException {
    warn(path, settings, damage.getMessage());
    Files.deleteIfExists(path);
  }

  /** Says why a pool that cannot be used is still there. */
  static String keptBecause(PerdureException cause) {
    return cause.getMessage()
        + ". The store has no changelog to rebuild it from, so its file is kept: delete that to"
        + " start empty";
  }

  private static StatePool reopen(Path path, String layout, Settings settings) throws IOException {
    // A lookup can miss its key in a damaged map, and a count would then start again in silence.
    if (!Files.getLastModifiedTime(path).equals(CLOSED.remove(path)) && settings.checked()) {
      List<String> damage = Store.check(path);
      if (!damage.isEmpty()) {
        throw new PerdureException("it is damaged: " + damage.getFirst());
      }
    }
    Store store = Store.open(path, settings.options());
    try {
      List<String> names = store.structures().stream().map(StructureInfo::name).toList();
      if (!names.contains(layout) || !names.contains(StatePool.PROGRESS)) {
        throw new PerdureException("it holds " + names + ", and the store is now " + layout);
      }
      return new StatePool(store, layout);
    } catch (RuntimeException e) {
      store.close();
      throw e;
    }
  }

  /** The old pool stays until the new one is whole, in case it is the machine that is at fault. */
  private static void create(Path path, String layout) throws IOException {
    Path next = path.resolveSibling(path.getFileName() + ".new");
    Files.createDirectories(path.toAbsolutePath().getParent());
    Files.deleteIfExists(next);
    StoreOptions small = StoreOptions.defaults().durability(Durability.PROCESS).maxSize(FIRST_SIZE);
    new StatePool(Store.create(next, small), layout).close();
    Files.move(next, path, StandardCopyOption.ATOMIC_MOVE);
  }

  private static void warn(Path path, Settings settings, @Nullable String reason) {
    LOG.warn(
        "{} cannot be trusted, so the store {}: {}",
        path,
        settings.logged() ? "is rebuilt from its changelog" : "starts empty, having no changelog",
        reason);
  }
}
