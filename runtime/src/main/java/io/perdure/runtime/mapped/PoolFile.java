package io.perdure.runtime.mapped;

import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.PoolInUseException;
import io.perdure.bindings.Libc;
import io.perdure.bindings.NativeException;
import io.perdure.runtime.format.Sealed;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.concurrent.TimeUnit;

/**
 * An open, locked descriptor of a pool's file or device. The lock is a {@code flock}: it belongs to
 * this descriptor, so it also keeps out other openers in this process, nothing else that the
 * process opens or closes can drop it, and it dies with the process.
 */
final class PoolFile implements AutoCloseable {
  private static final int TYPE = 0170000;
  private static final int CHARACTER_DEVICE = 0020000;

  static final String FREE_SPACE = "; free some disk space, or use another disk";

  private final int descriptor;
  private final long deviceSize;

  private PoolFile(int descriptor, long deviceSize) {
    this.descriptor = descriptor;
    this.deviceSize = deviceSize;
  }

  /** Opens a file or device that exists. Readers share it; a writer has it alone. */
  static PoolFile open(Path path, boolean writable) {
    long deviceSize = deviceSize(path);
    if (deviceSize == 0 && Files.exists(path) && !Files.isRegularFile(path)) {
      throw new PerdureException(
          path
              + (Files.isDirectory(path) ? " is a folder" : " is a special file")
              + ", and a pool is an ordinary file or a devdax device: check the path");
    }
    try {
      PoolFile file = locked(Libc.open(path, writable), deviceSize, path, writable);
      if (file.wasReplaced(path)) {
        // A restore has ended between our open and our lock, and updates to this file would be
        // lost.
        file.close();
        return open(path, writable);
      }
      return file;
    } catch (NativeException e) {
      if (e.isMissing()) {
        throw new PerdureException(path + " does not exist: check the path, or create a pool", e);
      }
      if (e.isDenied()) {
        String remedy =
            writable
                ? "it and its folder must be writable, or work on a copy, or open it read-only"
                : "it and its folder must be readable";
        throw new PerdureException(
            "cannot open %s: %s; %s".formatted(path, e.getMessage(), remedy), e);
      }
      throw failure("open", path, e);
    }
  }

  /**
   * Makes the empty file in which the pool that is to be {@code path} is built. It is always a new
   * file, so nobody has it open whom the permissions keep out.
   */
  static PoolFile pending(Path temporary, Path path, Permissions most) {
    Permissions permissions = most;
    try {
      while (true) {
        int created = Libc.create(temporary, permissions.bits());
        int descriptor = created >= 0 ? created : openLeftover(temporary);
        if (descriptor < 0) {
          continue;
        }
        PoolFile file = locked(descriptor, 0, path, true);
        boolean kept = false;
        try {
          // Another creator may have published or removed the file between our open and our lock.
          if (file.isAt(temporary)) {
            kept = created >= 0 && permissions.suit(file);
            if (kept) {
              return file;
            }
            Files.delete(temporary);
            permissions = created >= 0 ? permissions.forAnyGroup() : permissions;
          }
        } finally {
          if (!kept) {
            file.close();
          }
        }
      }
    } catch (NativeException e) {
      throw failure("create", path, e);
    } catch (IOException e) {
      throw new PerdureException("cannot create " + path + ": " + e, e);
    }
  }

  /** Opens what another creator has made or a crash has left; -1 if it has gone since. */
  private static int openLeftover(Path temporary) {
    try {
      return Libc.openNoFollow(temporary);
    } catch (NativeException e) {
      if (e.isMissing()) {
        return -1;
      }
      throw e;
    }
  }

  /** The size of a devdax device, which only sysfs tells; 0 for anything else. */
  static long deviceSize(Path path) {
    if (!path.getFileSystem().equals(FileSystems.getDefault())) {
      throw new PerdureException(
          path.toUri() + " is not on the operating system's file system: copy the pool there");
    }
    try {
      if (((int) Files.getAttribute(path, "unix:mode") & TYPE) != CHARACTER_DEVICE) {
        return 0;
      }
      Path entry = sysfs(path);
      return entry.resolve("subsystem").toRealPath().endsWith("dax")
          ? Long.parseLong(Files.readString(entry.resolve("size")).strip())
          : 0;
    } catch (IOException e) {
      return 0;
    }
  }

  /** Whether a devdax device is persistent memory. Soft-reserved and CXL RAM are devdax too. */
  static boolean isNvdimm(Path device) {
    try {
      return sysfs(device).toRealPath().toString().contains("/ndbus");
    } catch (IOException e) {
      return false;
    }
  }

  private static Path sysfs(Path path) throws IOException {
    long device = (long) Files.getAttribute(path, "unix:rdev");
    long major = (device >>> 8 & 0xfff) | (device >>> 32 & ~0xfffL);
    long minor = (device & 0xff) | (device >>> 12 & 0xffffff00L);
    return Path.of("/sys/dev/char", major + ":" + minor);
  }

  /** Explains a system call that failed. */
  static PerdureException failure(String verb, Path path, NativeException cause) {
    String message = "cannot " + verb + " " + path + ": " + cause.getMessage();
    if (cause.isOutOfSpace()) {
      return new PoolFullException(message + FREE_SPACE);
    }
    if (cause.isDenied()) {
      message += "; it and its folder must be writable, or work on a copy";
    } else if (cause.isMissing()) {
      message += "; make its folder first";
    } else if (cause.isOutOfMemory()) {
      message += "; " + AddressSpace.now().shortage();
    }
    return new PerdureException(message, cause);
  }

  /** The file system that holds a path, or is going to. */
  static FileStore fileSystem(Path path) throws IOException {
    return Files.getFileStore(
        Files.exists(path) ? path : path.toAbsolutePath().resolveSibling("."));
  }

  /** A path that leads to this very file, whatever has become of its name. */
  Path handle() {
    return Path.of("/proc/self/fd/" + descriptor);
  }

  /** A hash of the inode's number and change time, which no copy of the file shares. */
  long stamp() throws IOException {
    FileTime changed = (FileTime) Files.getAttribute(handle(), "unix:ctime");
    long inode = (long) Files.getAttribute(handle(), "unix:ino");
    return Sealed.fold(inode, changed.to(TimeUnit.NANOSECONDS));
  }

  int descriptor() {
    return descriptor;
  }

  boolean isDevice() {
    return deviceSize > 0;
  }

  long length() {
    return isDevice() ? deviceSize : Libc.length(descriptor);
  }

  @Override
  public void close() {
    // Closing alone would leave the lock with any child that is between its fork and its exec.
    Libc.unlock(descriptor);
    Libc.close(descriptor);
  }

  private static PoolFile locked(int descriptor, long deviceSize, Path path, boolean exclusive) {
    boolean locked = false;
    try {
      locked = Libc.tryLock(descriptor, exclusive);
    } finally {
      if (!locked) {
        Libc.close(descriptor);
      }
    }
    if (!locked) {
      throw new PoolInUseException(
          path
              + " is in use by another store or process: close that one first"
              + (exclusive
                  ? " (even a read-only store keeps a writer out)"
                  : " (a pool cannot be read while it is open for writing)"));
    }
    return new PoolFile(descriptor, deviceSize);
  }

  private boolean wasReplaced(Path path) {
    try {
      return (int) Files.getAttribute(handle(), "unix:nlink") == 0
          && !Files.isSameFile(handle(), path);
    } catch (IOException e) {
      return false;
    }
  }

  private boolean isAt(Path path) throws IOException {
    Object identity = Files.getAttribute(handle(), "fileKey");
    try {
      return identity.equals(Files.getAttribute(path, "fileKey", LinkOption.NOFOLLOW_LINKS));
    } catch (NoSuchFileException e) {
      return false;
    }
  }
}
