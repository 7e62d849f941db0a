package io.perdure.cli.data;

import static io.perdure.cli.Outcome.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.cli.Outcome;
import io.perdure.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each kind of bad pool gets its own message from every command, and stays as it is. */
class BadPoolTest extends PoolFixture {
  private static final int VERSION = 8;
  private static final int CRASH_EPOCH = 152;

  @Test
  void missing() {
    readers().forEach(outcome -> outcome.failed(pool + " does not exist"));
    run("check", pool).failed("does not exist");
    run("salvage", pool, folder.resolve("copy")).failed("does not exist");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void foreign() throws IOException {
    Files.writeString(pool, text(rows(1000)));
    assertRefused("is not a Perdure pool");
  }

  @Test
  void blank() throws IOException {
    Files.write(pool, new byte[1 << 18]);
    assertRefused("is blank");
    Files.write(pool, new byte[0]);
    assertRefused("is blank");
  }

  @Test
  void truncated() throws IOException {
    Files.write(pool, Arrays.copyOf(soundPool(), 300_000));
    assertRefused("is truncated");
  }

  @Test
  void newerFormat() throws IOException {
    spoil(VERSION);
    assertRefused("upgrade Perdure");
  }

  @Test
  void damaged() throws IOException {
    spoil(CRASH_EPOCH);
    assertRefused("is damaged");
    assertThat(run("check", pool).out()).contains("offset " + CRASH_EPOCH);
    assertThat(json(run("check", pool, "--format=json").out()))
        .isNotEmpty()
        .noneMatch(row -> row.get("sound").getAsBoolean());
  }

  @Test
  void inUse() {
    try (Store _ = Store.create(pool)) {
      readers().forEach(outcome -> outcome.failed("is in use"));
      shell("m", "").failed("is in use");
    }
  }

  @Test
  void salvageCopiesADamagedPoolAndLeavesItAlone() throws IOException {
    byte[] before = spoil(CRASH_EPOCH);
    Path copy = folder.resolve("copy");
    assertThat(run("salvage", pool, copy).succeeded()).anyMatch(line -> line.contains("offset"));
    assertThat(Files.readAllBytes(pool)).isEqualTo(before);
    assertThat(run("dump", copy, "m").succeeded()).containsExactlyInAnyOrderElementsOf(rows(100));
  }

  private void assertRefused(String cause) throws IOException {
    byte[] before = Files.readAllBytes(pool);
    readers().forEach(outcome -> outcome.failed(cause));
    shell("m", "insert 1").failed(cause);
    load("m", "1").failed(cause);
    run("create", pool, "--overwrite-device").failed("already exists");
    Outcome check = run("check", pool);
    assertThat(check.status()).isEqualTo(1);
    assertThat(check.out() + check.err()).contains(cause);
    assertThat(check.err()).hasLineCount(1);
    assertThat(Files.readAllBytes(pool)).isEqualTo(before);
    assertThat(folder.toFile().list()).containsExactly(pool.getFileName().toString());
  }

  /** The commands that need a pool to be there. */
  private List<Outcome> readers() {
    return List.of(
        run("info", pool),
        run("dump", pool, "m"),
        run("drop", pool, "m"),
        run("compact", pool),
        run("grow", pool, "--size", "16M"),
        run("backup", pool, folder.resolve("copy")));
  }

  private byte[] soundPool() throws IOException {
    run("create", pool, "--size", "512K").succeeded();
    load("m", text(rows(100))).succeeded();
    return Files.readAllBytes(pool);
  }

  private byte[] spoil(int offset) throws IOException {
    byte[] bytes = soundPool();
    bytes[offset] ^= 4;
    Files.write(pool, bytes);
    return bytes;
  }
}
