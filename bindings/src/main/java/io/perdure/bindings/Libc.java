package io.perdure.bindings;

import io.perdure.bindings.generated.libc_h;
import java.lang.foreign.Arena;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The system calls that pools need. Each throws {@link NativeException} with its errno. */
public final class Libc {
  /** The whole address space. A constant segment lets the JIT drop its bounds and scope checks. */
  public static final MemorySegment EVERYTHING = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private static final Linker.Option ERRNO = Linker.Option.captureCallState("errno");
  private static final MemoryLayout STATE = Linker.Option.captureStateLayout();
  private static final long ERRNO_OFFSET =
      STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno"));

  /** From {@code sys/file.h}. */
  private static final int LOCK_UN = 8;

  private static final MethodHandle OPEN =
      Handles.raw(
          libc_h.open.address(),
          libc_h.open.makeInvoker(libc_h.C_INT).descriptor(),
          Linker.Option.firstVariadicArg(2),
          ERRNO);
  private static final MethodHandle FLOCK =
      Handles.raw(libc_h.flock$address(), libc_h.flock$descriptor(), ERRNO);
  private static final MethodHandle FSYNC =
      Handles.raw(libc_h.fsync$address(), libc_h.fsync$descriptor(), ERRNO);
  private static final MethodHandle FTRUNCATE =
      Handles.raw(libc_h.ftruncate$address(), libc_h.ftruncate$descriptor(), ERRNO);
  private static final MethodHandle LSEEK =
      Handles.raw(libc_h.lseek$address(), libc_h.lseek$descriptor(), ERRNO);
  private static final MethodHandle MPROTECT =
      Handles.raw(libc_h.mprotect$address(), libc_h.mprotect$descriptor(), ERRNO);
  private static final MethodHandle MADVISE =
      Handles.raw(libc_h.madvise$address(), libc_h.madvise$descriptor(), ERRNO);
  private static final MethodHandle MMAP =
      Handles.raw(libc_h.mmap$address(), libc_h.mmap$descriptor(), ERRNO);

  /** What a caller expects of a mapping. The kernel is free to ignore it. */
  public enum Advice {
    /** Forget its private copies of pages, so that the file shows through again. */
    DISCARD,
    /** Back it with huge pages. */
    HUGE_PAGES,
    /** Read ahead, as if there had been no advice. */
    NORMAL,
    /** Read no more than the page that is touched. */
    RANDOM,
    /** Start to read its pages, and no others. */
    WILL_NEED,
    /** Map its pages now, for reading. */
    POPULATE_READ,
    /** Map its pages now, for writing. */
    POPULATE_WRITE
  }

  private Libc() {}

  /** Opens an existing file, device or folder. */
  public static int open(Path path, boolean writable) {
    // Without O_NONBLOCK, a named pipe given by mistake would hang the caller.
    return open(path, (writable ? libc_h.O_RDWR() : libc_h.O_RDONLY()) | libc_h.O_NONBLOCK(), 0);
  }

  /** Opens an existing file for writing, and never through a symbolic link. */
  public static int openNoFollow(Path path) {
    return open(path, libc_h.O_RDWR() | libc_h.O_NOFOLLOW() | libc_h.O_NONBLOCK(), 0);
  }

  /**
   * Opens an existing file so that each write is durable when it returns. If the file system
   * allows, writes pass the page cache by, so they must be of whole, aligned pages.
   */
  public static int openForDurableWrites(Path path) {
    int flags = libc_h.O_WRONLY() | libc_h.O_DSYNC();
    try {
      return open(path, flags | libc_h.O_DIRECT(), 0);
    } catch (NativeException e) {
      if (e.isUnsupported()) {
        return open(path, flags, 0);
      }
      throw e;
    }
  }

  /** Makes a file with no more than these permission bits; returns -1 if the name is taken. */
  public static int create(Path path, int permissions) {
    try {
      return open(path, libc_h.O_RDWR() | libc_h.O_CREAT() | libc_h.O_EXCL(), permissions);
    } catch (NativeException e) {
      if (e.errno() == libc_h.EEXIST()) {
        return -1;
      }
      throw e;
    }
  }

  private static int open(Path path, int flags, int permissions) {
    byte[] name = FileNames.bytes(path);
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment terminated = arena.allocate(name.length + 1L);
      terminated.copyFrom(MemorySegment.ofArray(name));
      return (int) call(OPEN, terminated.address(), flags | libc_h.O_CLOEXEC(), permissions);
    }
  }

  /** Closes a descriptor. Linux releases it whatever close returns. */
  public static void close(int descriptor) {
    libc_h.close(descriptor);
  }

  /** Takes a flock without waiting; false if another descriptor holds one that conflicts. */
  public static boolean tryLock(int descriptor, boolean exclusive) {
    try {
      call(FLOCK, descriptor, (exclusive ? libc_h.LOCK_EX() : libc_h.LOCK_SH()) | libc_h.LOCK_NB());
      return true;
    } catch (NativeException e) {
      if (e.errno() == libc_h.EAGAIN()) {
        return false;
      }
      throw e;
    }
  }

  /** Gives a flock up, even if a child process has a copy of the descriptor. It cannot fail. */
  public static void unlock(int descriptor) {
    libc_h.flock(descriptor, LOCK_UN);
  }

  /** Makes a file's data and size, or a folder's entries, durable. */
  public static void fsync(int descriptor) {
    call(FSYNC, descriptor);
  }

  /** Sets a file's length. */
  public static void truncate(int descriptor, long length) {
    call(FTRUNCATE, descriptor, length);
  }

  /** A file's length. It allocates nothing unless it fails, so an update may ask for it. */
  public static long length(int descriptor) {
    long length = libc_h.lseek(descriptor, 0, libc_h.SEEK_END());
    return length >= 0 ? length : call(LSEEK, descriptor, 0L, libc_h.SEEK_END());
  }

  /**
   * Where the first hole, or else the first data, lies at or after an offset; the file's length if
   * there is none. Blocks that are allocated and were never written may count as a hole.
   */
  public static long seek(int descriptor, long offset, boolean hole) {
    try {
      return call(LSEEK, descriptor, offset, hole ? libc_h.SEEK_HOLE() : libc_h.SEEK_DATA());
    } catch (NativeException e) {
      // A file system that does not know the question has no holes to tell of.
      if (e.errno() == libc_h.ENXIO() || e.errno() == libc_h.EINVAL()) {
        return length(descriptor);
      }
      throw e;
    }
  }

  /** Gives disk blocks to a range of a file that holds no data, lengthening the file if need be. */
  public static void allocate(int descriptor, long offset, long length) {
    int errno;
    do {
      errno = libc_h.posix_fallocate(descriptor, offset, length);
    } while (errno == libc_h.EINTR());
    if (errno == libc_h.EOPNOTSUPP()) {
      // Where the file system cannot allocate, glibc writes to each block, and musl gives up.
      writeZeros(descriptor, offset, length);
    } else if (errno != 0) {
      throw new NativeException(errno);
    }
  }

  private static void writeZeros(int descriptor, long offset, long length) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment zeros = arena.allocate(1 << 16);
      for (long done = 0; done < length; done += zeros.byteSize()) {
        Helper.write(
            descriptor, zeros.address(), Math.min(length - done, zeros.byteSize()), offset + done);
      }
    }
  }

  /** Drops from the page cache those pages of a file that are neither dirty nor mapped. */
  public static void dropCache(int descriptor) {
    int errno = libc_h.posix_fadvise(descriptor, 0, 0, libc_h.POSIX_FADV_DONTNEED());
    if (errno != 0) {
      throw new NativeException(errno);
    }
  }

  /** Whether an access control list adds to what a file's permission bits say. */
  public static boolean hasAccessList(int descriptor) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment name = arena.allocateFrom("system.posix_acl_access");
      return libc_h.fgetxattr(descriptor, name, MemorySegment.NULL, 0) > 0;
    }
  }

  /** Maps a file through the page cache. The length may exceed the file's. */
  public static long map(int descriptor, long length, boolean writable) {
    return call(MMAP, 0L, length, protection(writable), libc_h.MAP_SHARED(), descriptor, 0L);
  }

  /** Replaces what is mapped at an address with a writable, shared range of a file. */
  public static void remapShared(long address, long length, int descriptor, long offset) {
    int flags = libc_h.MAP_SHARED() | libc_h.MAP_FIXED();
    call(MMAP, address, length, protection(true), flags, descriptor, offset);
  }

  /**
   * Replaces what is mapped at an address with a private view of a file. It counts against no limit
   * on memory until {@link #allowStores} is called.
   */
  public static void remapPrivate(long address, long length, int descriptor) {
    int flags = libc_h.MAP_PRIVATE() | libc_h.MAP_NORESERVE() | libc_h.MAP_FIXED();
    call(MMAP, address, length, protection(false), flags, descriptor, 0L);
  }

  /** Replaces what is mapped at an address with zeroed memory. */
  public static void remapAnonymous(long address, long length) {
    mapAnonymous(address, length, libc_h.MAP_FIXED());
  }

  /** Makes mapped pages writable. */
  public static void allowStores(long address, long length) {
    call(MPROTECT, address, length, protection(true));
  }

  /** Maps with MAP_SYNC, which only DAX grants; returns 0 for any other file. */
  public static long mapDax(int descriptor, long length, boolean writable) {
    int flags = libc_h.MAP_SHARED_VALIDATE() | libc_h.MAP_SYNC();
    try {
      return call(MMAP, 0L, length, protection(writable), flags, descriptor, 0L);
    } catch (NativeException e) {
      if (e.errno() == libc_h.EOPNOTSUPP() || e.errno() == libc_h.EINVAL()) {
        return 0;
      }
      throw e;
    }
  }

  /** Maps zeroed memory that costs nothing until it is touched. */
  public static long mapAnonymous(long length) {
    return mapAnonymous(0, length, 0);
  }

  private static long mapAnonymous(long address, long length, int more) {
    int flags = libc_h.MAP_PRIVATE() | libc_h.MAP_ANONYMOUS() | libc_h.MAP_NORESERVE() | more;
    return call(MMAP, address, length, protection(true), flags, -1, 0L);
  }

  /** Removes a mapping that one of the map methods made. */
  public static void unmap(long address, long length) {
    if (libc_h.munmap(MemorySegment.ofAddress(address), length) != 0) {
      throw new NativeException("munmap refused " + length + " bytes at " + address);
    }
  }

  /** Gives advice on a range; a kernel that does not know it changes nothing. */
  public static void advise(long address, long length, Advice advice) {
    int code =
        switch (advice) {
          case DISCARD -> libc_h.MADV_DONTNEED();
          case HUGE_PAGES -> libc_h.MADV_HUGEPAGE();
          case NORMAL -> 0;
          case RANDOM -> libc_h.MADV_RANDOM();
          case WILL_NEED -> libc_h.MADV_WILLNEED();
          case POPULATE_READ -> libc_h.MADV_POPULATE_READ();
          case POPULATE_WRITE -> libc_h.MADV_POPULATE_WRITE();
        };
    libc_h.madvise(MemorySegment.ofAddress(address), length, code);
  }

  /** Whether a store to a page would raise a signal, as on a file system that has shut down. */
  public static boolean refusesStores(long page) {
    try {
      call(MADVISE, page, 1L, libc_h.MADV_POPULATE_WRITE());
      return false;
    } catch (NativeException e) {
      return e.errno() == libc_h.EFAULT();
    }
  }

  static String describe(int errno) {
    return libc_h.strerror(errno).getString(0);
  }

  private static int protection(boolean writable) {
    return libc_h.PROT_READ() | (writable ? libc_h.PROT_WRITE() : 0);
  }

  /**
   * Calls a function that returns -1 and sets errno on failure, again if a signal interrupts it.
   */
  private static long call(MethodHandle function, Object... arguments) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment state = arena.allocate(STATE);
      List<Object> all = new ArrayList<>(List.of(arguments));
      all.addFirst(state);
      while (true) {
        long result = ((Number) function.invokeWithArguments(all)).longValue();
        if (result != -1) {
          return result;
        }
        int errno = state.get(ValueLayout.JAVA_INT, ERRNO_OFFSET);
        if (errno != libc_h.EINTR()) {
          throw new NativeException(errno);
        }
      }
    } catch (Throwable e) {
      throw Handles.unchecked(e);
    }
  }
}
