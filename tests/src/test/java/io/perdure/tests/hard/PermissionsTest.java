package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.perdure.store.Store;
import io.perdure.tests.support.TempPools;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A backup or a salvaged copy is never more readable than its pool. */
class PermissionsTest {
  @AutoClose private final TempPools pools = new TempPools();
  private final Store store = pools.create(1 << 20);
  private final Path pool = pools.path(store);

  @ParameterizedTest
  @CsvSource({"rw-------,rw-------", "rw-r-----,rw-r-----", "r--r--r--,rw-r--r--"})
  void aCopyHasThoseOfItsPool(String original, String copy) throws IOException {
    Files.setPosixFilePermissions(pool, PosixFilePermissions.fromString(original));
    assertCopiesHave(copy);
  }

  @ParameterizedTest
  @CsvSource({"rw-r-----,rw-------", "rw----r--,rw-------", "rw-rw-r--,rw-r--r--"})
  void whatAnotherGroupMayDoIsNotPassedOn(String original, String copy) throws IOException {
    assumeTrue((int) Files.getAttribute(pool, "unix:uid") == 0, "only root can choose any group");
    Files.setAttribute(pool, "unix:gid", 12345);
    Files.setPosixFilePermissions(pool, PosixFilePermissions.fromString(original));
    assertCopiesHave(copy);
  }

  @Test
  void aFileThatACrashLeftIsNotUsedAgain() throws IOException {
    Path copy = pools.newPath();
    Path leftover = Files.createFile(copy.resolveSibling("." + copy.getFileName() + ".creating"));
    try (InputStream openedEarlier = Files.newInputStream(leftover)) {
      store.backup(copy);
      assertThat(openedEarlier).isEmpty();
    }
    assertThat(leftover).doesNotExist();
  }

  private void assertCopiesHave(String permissions) throws IOException {
    var expected = PosixFilePermissions.fromString(permissions);
    // What the umask takes from any new file, it takes from a copy.
    expected.retainAll(Files.getPosixFilePermissions(Files.createFile(pools.newPath())));
    Path backup = pools.newPath();
    store.backup(backup);
    store.close();
    Path salvaged = pools.newPath();
    Store.salvage(pool, salvaged);
    assertThat(Files.getPosixFilePermissions(backup)).isEqualTo(expected);
    assertThat(Files.getPosixFilePermissions(salvaged)).isEqualTo(expected);
  }
}
