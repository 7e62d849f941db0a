package io.perdure.runtime.mapped;

import io.perdure.bindings.Libc;
import java.io.IOException;
import java.nio.file.Files;

/**
 * The most that a new file may allow, before the umask takes its part.
 *
 * @param bits the permission bits
 * @param group the group that the bits are meant for
 */
public record Permissions(int bits, int group) {
  /** For a new pool, which is like any other new file. */
  public static final Permissions ANY = new Permissions(0666, -1);

  private static final int OWNER = 0600;

  /** For a copy of a file, which nobody may use who may not use the original. */
  static Permissions ofCopy(PoolFile original) throws IOException {
    // Under an access control list, the bits do not say who is let in.
    int bits =
        Libc.hasAccessList(original.descriptor())
            ? 0
            : (int) Files.getAttribute(original.handle(), "unix:mode");
    return new Permissions(OWNER | (bits & 0066), group(original));
  }

  /** Whether a file that was made with these bits gives them to the users they are meant for. */
  boolean suit(PoolFile file) throws IOException {
    return equals(forAnyGroup())
        || (group(file) == group && !Libc.hasAccessList(file.descriptor()));
  }

  /** Keeps what the group and all others may do alike. */
  Permissions forAnyGroup() {
    int shared = bits >> 3 & bits & 06;
    return new Permissions(OWNER | shared << 3 | shared, group);
  }

  private static int group(PoolFile file) throws IOException {
    return (int) Files.getAttribute(file.handle(), "unix:gid");
  }
}
