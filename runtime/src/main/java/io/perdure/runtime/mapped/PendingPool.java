package io.perdure.runtime.mapped;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.perdure.Durability;
import io.perdure.PerdureException;
import io.perdure.bindings.FileNames;
import io.perdure.bindings.NativeException;
import io.perdure.runtime.format.Geometry;
import io.perdure.runtime.format.Header;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A pool that is being made. A file is built under another name and gets its own only when it is
 * complete, so a crash leaves either no pool or a whole one, and only {@link #beginOver} overwrites
 * a file. A device has no other name: it is formatted in place.
 */
public final class PendingPool implements AutoCloseable {
  /** The smallest pool: a chunk each for tables, catalog, nodes and data. */
  public static final long MIN_SIZE = 4L * Geometry.STANDARD.chunkBytes();

  /** Leaves room for the rest of a temporary name within the 255 bytes that a name may take. */
  private static final int LONGEST_STEM = 240;

  private final Path path;
  private final @Nullable Path temporary;
  private final MappedMedium medium;
  private boolean published;

  /** The file that has the name now. Its lock keeps everyone out until it has been replaced. */
  private @Nullable PoolFile replaced;

  private PendingPool(Path path, @Nullable Path temporary, MappedMedium medium) {
    this.path = path;
    this.temporary = temporary;
    this.medium = medium;
  }

  /** Whether a path is a devdax device. */
  public static boolean isDevice(Path path) {
    MappedMedium.loadHelper();
    return PoolFile.deviceSize(path) > 0;
  }

  /** Whether a pool can be made at a path without overwriting anything. */
  public static boolean isVacant(Path path) {
    if (!isDevice(path)) {
      return !Files.exists(path, LinkOption.NOFOLLOW_LINKS);
    }
    try (MappedMedium medium = MappedMedium.openReadOnly(path)) {
      return Header.isBlank(medium);
    }
  }

  /**
   * Starts a pool on a medium that is not yet formatted.
   *
   * @param size the length of a file; a device is used whole
   * @param overwriteDevice whether a device may be used that holds something
   * @param permissions the most that a file may allow
   */
  public static PendingPool begin(
      Path path,
      long size,
      Durability durability,
      Capacity capacity,
      boolean overwriteDevice,
      Permissions permissions) {
    if (isDevice(path)) {
      MappedMedium medium = MappedMedium.open(path, durability, capacity);
      if (!overwriteDevice && !Header.isBlank(medium)) {
        String holds = Header.isPresent(medium) ? "a pool" : "data";
        medium.close();
        throw new PerdureException(
            path + " already holds " + holds + ": open it, or ask to overwrite the device");
      }
      return new PendingPool(path, null, medium);
    }
    if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      throw exists(path);
    }
    return beginFile(path, size, durability, capacity, permissions);
  }

  /**
   * Starts a pool that is to replace a file, which stays as it is until {@link #publish}.
   *
   * @param path the file itself, and not a symbolic link to it
   */
  public static PendingPool beginOver(
      Path path, long size, Durability durability, Capacity capacity, Permissions permissions) {
    PoolFile old = PoolFile.open(path, true);
    try {
      tidy(path);
      PendingPool pending = beginFile(path, size, durability, capacity, permissions);
      pending.replaced = old;
      return pending;
    } catch (RuntimeException e) {
      old.close();
      throw e;
    }
  }

  private static PendingPool beginFile(
      Path path, long size, Durability durability, Capacity capacity, Permissions permissions) {
    Path temporary = temporaryFor(path);
    PoolFile file = PoolFile.pending(temporary, path, permissions);
    PendingPool pending;
    try {
      pending =
          new PendingPool(
              path, temporary, MappedMedium.create(path, file, size, durability, capacity));
    } catch (RuntimeException e) {
      // In this order: once the lock is gone, the name may be another creator's.
      remove(temporary);
      file.close();
      throw e;
    }
    try {
      pending.medium.extend(Geometry.STANDARD.roundUp(size));
      return pending;
    } catch (RuntimeException e) {
      pending.close();
      throw e;
    }
  }

  public MappedMedium medium() {
    return medium;
  }

  /** Durably gives the pool its name. Its contents must be durable. The medium is the caller's. */
  public void publish() {
    if (temporary != null) {
      try {
        rename(temporary);
        PageCache.syncName(path);
      } catch (FileAlreadyExistsException e) {
        throw exists(path);
      } catch (IOException | NativeException e) {
        throw new PerdureException("cannot create " + path + ": " + e.getMessage(), e);
      }
    }
    published = true;
  }

  /** Throws the pool away, unless it has been published. */
  @Override
  public void close() {
    if (!published) {
      if (temporary != null) {
        remove(temporary);
      }
      medium.close();
    }
    if (replaced != null) {
      replaced.close();
      replaced = null;
    }
  }

  /**
   * Removes the second name that a crash during {@link #publish} leaves, which would keep the space
   * of a deleted pool. The caller has the pool open.
   */
  static void tidy(Path path) {
    Path temporary = temporaryFor(path);
    try {
      if (Files.isRegularFile(temporary, LinkOption.NOFOLLOW_LINKS)
          && !Files.isSymbolicLink(path)
          && Files.isSameFile(temporary, path)) {
        remove(temporary);
      }
    } catch (IOException e) {
      // The pool works all the same.
    }
  }

  /** Always the same for one path, so that creators meet at its lock and crashes leave one file. */
  private static Path temporaryFor(Path path) {
    // This charset has a character for each byte, so it keeps a name that the locale cannot decode.
    String whole = new String(FileNames.bytes(path), ISO_8859_1);
    String name = whole.substring(whole.lastIndexOf('/') + 1);
    String stem =
        name.length() <= LONGEST_STEM
            ? name
            : UUID.nameUUIDFromBytes(name.getBytes(ISO_8859_1)).toString();
    return path.resolveSibling(FileNames.name(("." + stem + ".creating").getBytes(ISO_8859_1)));
  }

  private void rename(Path from) throws IOException {
    if (replaced != null) {
      Files.move(from, path, StandardCopyOption.ATOMIC_MOVE);
      return;
    }
    try {
      // Unlike a rename, a link fails if the name is taken.
      Files.createLink(path, from);
    } catch (FileAlreadyExistsException e) {
      throw e;
    } catch (FileSystemException noHardLinks) {
      Files.move(from, path);
      return;
    }
    Files.deleteIfExists(from);
  }

  private static void remove(Path temporary) {
    try {
      Files.deleteIfExists(temporary);
    } catch (IOException e) {
      // The next creation of this pool removes the file.
    }
  }

  private static PerdureException exists(Path path) {
    return new PerdureException(
        path
            + " already exists, and is never overwritten: open it, remove it or choose another"
            + " path");
  }
}
