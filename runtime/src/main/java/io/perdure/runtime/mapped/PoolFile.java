package io.perdure.runtime.mapped;

import io.perdure.PerdureException;
import io.perdure.PoolFullException;
import io.perdure.PoolInUseException;
import io.perdure.bindings.Libc;
import io.perdure.bindings.NativeException;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An open, locked descriptor of a pool's file or device. The lock is a {@code flock}: it belongs to
 * this descriptor, so it also keeps out other openers in this process, nothing else that the
 * process opens or closes can drop it, and it dies with the process.
 */
final class PoolFile implements AutoCloseable {
  private static final int TYPE = 0170000;
  private static final int CHARACTER_DEVICE = 0020000;
  private static final long LARGE = 1L << 30;
  private static final String FREE_SPACE = "; free some disk space, or use another disk";

  private final int descriptor;
  private final long deviceSize;
  private long reserved;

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
      return locked(Libc.open(path, writable), deviceSize, path, writable);
    } catch (NativeException e) {
      if (e.isMissing()) {
        throw new PerdureException(path + " does not exist: check the path, or create a pool", e);
      }
      throw failure("open", path, e);
    }
  }

  /** Opens the empty file in which the pool that is to be {@code path} is built. */
  static PoolFile draft(Path draft, Path path) {
    try {
      while (true) {
        Object before = identity(draft);
        PoolFile file = locked(Libc.create(draft), 0, path, true);
        // Another creator may have published or removed the file between our open and our lock.
        if (before != null && before.equals(identity(draft))) {
          if (links(draft) == 1) {
            return file;
          }
          // A crash came between publishing and tidying up: this is a second name of a pool.
          Files.deleteIfExists(draft);
        }
        file.close();
      }
    } catch (NativeException e) {
      throw failure("create", path, e);
    } catch (IOException e) {
      throw new PerdureException("cannot create " + path + ": " + e.getMessage(), e);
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
      message += "; raise the limit on virtual memory, or keep fewer stores open";
    }
    return new PerdureException(message, cause);
  }

  /**
   * Gives the blocks from the file's end up to a new length. A failure leaves the file as it was.
   */
  void lengthen(Path path, long from, long to) {
    if (to - from > LARGE) {
      checkRoom(path, to - from);
    }
    try {
      Libc.allocate(descriptor, from, to - from);
    } catch (NativeException e) {
      PerdureException failure = failure("make room in", path, e);
      try {
        // A failed allocation may keep the blocks that it got.
        Libc.truncate(descriptor, from);
      } catch (NativeException second) {
        failure.addSuppressed(second);
      }
      throw failure;
    }
  }

  /** The file system that holds a path, or is going to. */
  static FileStore fileSystem(Path path) throws IOException {
    return Files.getFileStore(
        Files.exists(path) ? path : path.toAbsolutePath().resolveSibling("."));
  }

  /** An allocation that cannot succeed would first take the whole disk from everyone else. */
  private static void checkRoom(Path path, long bytes) {
    try {
      FileStore disk = fileSystem(path);
      long free = disk.getUnallocatedSpace();
      if (disk.getTotalSpace() > 0 && bytes > free) {
        throw new PoolFullException(
            "cannot make room in %s: it needs %d bytes, and the disk has %d%s"
                .formatted(path, bytes, free, FREE_SPACE));
      }
    } catch (IOException e) {
      // The allocation itself will tell.
    }
  }

  /** Returns the length to map, for which there are addresses until the file is closed. */
  long reserve(long length, long wanted) {
    if (isDevice()) {
      return length;
    }
    reserved = AddressSpace.promise(length, wanted);
    return reserved;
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
    AddressSpace.giveBack(reserved);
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
          path + " is in use by another store or process: close that one first");
    }
    return new PoolFile(descriptor, deviceSize);
  }

  private static @Nullable Object identity(Path path) throws IOException {
    try {
      return Files.getAttribute(path, "fileKey", LinkOption.NOFOLLOW_LINKS);
    } catch (FileSystemException e) {
      // Whatever is wrong, opening the file reports it with an errno.
      return null;
    }
  }

  private static int links(Path path) throws IOException {
    return (int) Files.getAttribute(path, "unix:nlink", LinkOption.NOFOLLOW_LINKS);
  }
}
