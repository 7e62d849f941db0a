package io.perdure.bindings;

import io.perdure.bindings.generated.libc_h;

/** A native call that failed, or a native library that cannot be used. */
public final class NativeException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int errno;

  NativeException(String message) {
    super(message);
    this.errno = 0;
  }

  NativeException(int errno) {
    super(Libc.describe(errno));
    this.errno = errno;
  }

  /** The C error number, or 0 where no system call failed. */
  public int errno() {
    return errno;
  }

  /** Whether the disk, a quota or a limit on file size left no room. */
  public boolean isOutOfSpace() {
    return errno == libc_h.ENOSPC() || errno == libc_h.EDQUOT() || errno == libc_h.EFBIG();
  }

  /** Whether permissions or a read-only file system forbade the call. */
  public boolean isDenied() {
    return errno == libc_h.EACCES() || errno == libc_h.EPERM() || errno == libc_h.EROFS();
  }

  /** Whether the file or a folder on its path does not exist. */
  public boolean isMissing() {
    return errno == libc_h.ENOENT();
  }

  /** Whether the call does not apply to this kind of file. */
  public boolean isUnsupported() {
    return errno == libc_h.EINVAL() || errno == libc_h.EOPNOTSUPP();
  }

  /** Whether memory or address space ran out. */
  public boolean isOutOfMemory() {
    return errno == libc_h.ENOMEM();
  }
}
