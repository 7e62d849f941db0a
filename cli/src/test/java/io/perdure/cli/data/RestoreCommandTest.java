package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.store.Codec;
import io.perdure.store.Store;
import io.perdure.store.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Restores to files. The DAX guest test restores to a device. */
class RestoreCommandTest extends PoolFixture {
  private static final StoreOptions SMALL =
      StoreOptions.defaults().durability(Durability.PROCESS).fixedSize(1 << 20);

  private Path backup;

  @BeforeEach
  void makeBackup() {
    backup = folder.resolve("backup");
    try (Store store = Store.create(backup, SMALL)) {
      store.sortedMap("s", Codec.string(), Codec.string()).put("ada", "balance=1000");
    }
  }

  @Test
  void theCopyIsSoundAndNoMoreReadableThanTheBackup() throws IOException {
    Files.setPosixFilePermissions(backup, PosixFilePermissions.fromString("r--------"));
    byte[] before = Files.readAllBytes(backup);
    assertThat(run("restore", backup, pool).err()).contains("which has 1 MiB");
    assertThat(backup).hasBinaryContent(before);
    assertThat(Files.getPosixFilePermissions(pool))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    run("check", pool).succeeded();
    load("m", "1,2").succeeded();
    assertThat(dump("s")).containsExactly("ada,balance=1000");
  }

  @Test
  void aPoolIsReplacedOnlyOnRequestAndWhenNobodyHasItOpen() throws IOException {
    try (Store store = Store.create(pool, SMALL)) {
      store.hashMap("old").put(1, 2);
      run("restore", backup, pool, "--overwrite").failed("in use");
    }
    run("restore", backup, pool).failed("already holds a pool", "--overwrite");
    assertThat(dump("old")).containsExactly("1,2");

    Path link = Files.createSymbolicLink(folder.resolve("link"), pool);
    run("restore", backup, link, "--overwrite").succeeded();
    assertThat(info()).map(row -> row.get("name").getAsString()).containsExactly("s");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("backup", "link", "test.pool");
  }

  @Test
  void otherFilesAreNeverOverwritten() throws IOException {
    Files.writeString(pool, "my notes");
    run("restore", backup, pool, "--overwrite").failed("not a pool");
    run("restore", pool, backup, "--overwrite").failed("not a Perdure pool");
    run("restore", backup, backup, "--overwrite").failed("the backup itself");
    run("restore", backup, folder, "--overwrite").failed("is a folder");
    assertThat(pool).hasContent("my notes");
    run("check", backup).succeeded();
  }

  @Test
  void aBadBackupChangesNothing() throws IOException {
    Path unclosed = folder.resolve("unclosed");
    try (Store store = Store.create(pool, SMALL)) {
      store.hashMap("old").put(1, 2);
      Files.copy(pool, unclosed);
    }
    String bytes = Files.readString(backup, ISO_8859_1);
    Files.writeString(backup, bytes.replace("balance=1000", "balance=9000"), ISO_8859_1);

    run("restore", backup, pool, "--overwrite").failed("is damaged", "checksum");
    run("restore", unclosed, pool, "--overwrite").failed("was not closed", "perdure backup");
    assertThat(dump("old")).containsExactly("1,2");
    assertThat(folder.toFile().list()).hasSize(3);
  }
}
