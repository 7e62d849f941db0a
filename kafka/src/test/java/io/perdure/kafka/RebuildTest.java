package io.perdure.kafka;

import static io.perdure.kafka.FakeTask.CHANGELOG;
import static io.perdure.kafka.FakeTask.logged;
import static io.perdure.kafka.Texts.bytes;
import static io.perdure.kafka.Texts.key;
import static io.perdure.kafka.Texts.keyValues;
import static io.perdure.kafka.Texts.list;
import static io.perdure.kafka.Texts.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.common.utils.LogCaptureAppender;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of a pool that cannot be trusted. */
class RebuildTest {
  private static final int KEYS = 500;

  private final KeyValueStore<Bytes, byte[]> store = keyValues("s");
  private final LogCaptureAppender log = LogCaptureAppender.createAndRegister(PoolFiles.class);
  private FakeTask task;
  private Path file;

  @BeforeEach
  void fill(@TempDir Path folder) {
    task = new FakeTask(folder);
    file = folder.resolve("s.pool");
    task.open(store);
    for (int number = 0; number < KEYS; number++) {
      store.put(key("key-" + number + "."), bytes("value-" + number + "."));
    }
    task.commit(store, KEYS);
    store.close();
  }

  @AfterEach
  void close() {
    store.close();
    log.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100, 200_000})
  void aTruncatedPoolIsRebuilt(int length) throws IOException {
    try (RandomAccessFile pool = new RandomAccessFile(file.toFile(), "rw")) {
      pool.setLength(length);
    }
    assertRebuilt("");
  }

  @Test
  void noDamageGivesAWrongAnswer() throws IOException {
    byte[] sound = Files.readAllBytes(file);
    SplittableRandom random = new SplittableRandom(1);
    int rebuilt = 0;
    for (int round = 0; round < 40; round++) {
      byte[] damaged = sound.clone();
      int at;
      do {
        at = random.nextInt(sound.length);
      } while (sound[at] == 0);
      damaged[at] ^= (byte) (1 << random.nextInt(8));
      write(damaged);
      if (task.open(store).committedOffset(CHANGELOG) == null) {
        assertThat(list(store.all())).isEmpty();
        rebuilt++;
      } else {
        assertThat(store.committedOffset(CHANGELOG)).isEqualTo(KEYS);
        for (int number = 0; number < KEYS; number++) {
          assertThat(text(store.get(key("key-" + number + "."))))
              .isEqualTo("value-" + number + ".");
        }
      }
      store.close();
    }
    assertThat(log.getMessages("WARN")).hasSize(rebuilt).hasSizeGreaterThan(20);
  }

  @Test
  void damageThatProcessingMeetsAbortsTheTransaction() throws IOException {
    openWithDamage("value-7.");
    assertThatThrownBy(() -> store.get(key("key-7."))).isInstanceOf(TaskMigratedException.class);
    assertThatThrownBy(() -> store.put(key("a"), bytes("")))
        .isInstanceOf(TaskMigratedException.class);
    assertRebuilt("checksum");
  }

  @Test
  void damageThatAQueryMeetsReachesTheTask() throws IOException {
    openWithDamage("value-7.");
    assertThatThrownBy(CompletableFuture.supplyAsync(() -> list(store.all()))::join)
        .hasCauseInstanceOf(InvalidStateStoreException.class);
    var answer =
        store.query(KeyQuery.withKey(key("a")), PositionBound.unbounded(), new QueryConfig(false));
    assertThat(answer.getFailureReason()).isEqualTo(FailureReason.STORE_EXCEPTION);
    task.commit(store, 999);
    assertThatThrownBy(() -> store.get(key("a"))).isInstanceOf(TaskMigratedException.class);
    assertRebuilt("checksum");
  }

  @Test
  void damageThatRestoringMeetsWaitsForProcessing() throws IOException {
    openWithDamage("value-7.");
    task.restore(store, List.of(logged(999, bytes("key-7."), bytes("new"))));
    task.commit(store, 999);
    assertThatThrownBy(() -> store.get(key("a"))).isInstanceOf(TaskMigratedException.class);
    assertRebuilt("checksum");
  }

  @Test
  void windowsThatRestoringHasLeftOutDoNotLookAbsent() throws IOException {
    var windows = task.set("perdure.check", false).open(Texts.windows("w", false));
    windows.put(key("a"), bytes("first value"), 0);
    // Opening reads the last rows.
    for (int number = 0; number < KEYS; number++) {
      windows.put(key("key-" + number), bytes(""), 0);
    }
    task.commit(windows, 1);
    windows.close();
    file = task.folder.resolve("w.pool");
    damage("first value");

    long later = Texts.MINUTE;
    task.restore(
        task.open(windows),
        List.of(
            logged(2, Texts.windowKey("a", 0, 0), bytes("second value")),
            logged(3, Texts.windowKey("a", later, 0), bytes("third value"))));
    assertThatThrownBy(() -> list(windows.fetch(key("a"), later, later)))
        .isInstanceOf(TaskMigratedException.class);
    windows.close();
  }

  @Test
  void damageThatAGlobalStoreMeetsInRestoringEndsTheStart() throws IOException {
    task.global();
    openWithDamage("value-7.");
    assertThatThrownBy(() -> task.restore(store, List.of(logged(999, bytes("key-7."), bytes("")))))
        .hasMessageContaining("damaged");
    task.commit(store, 999);
    assertRebuilt("checksum");
  }

  @Test
  void aPoolOfAnotherFormatIsRebuilt() {
    var timestamped = task.open(PerdureStores.keyValue("s", DslStoreFormat.TIMESTAMPED).get());
    assertThat(timestamped.committedOffset(CHANGELOG)).isNull();
    assertThat(list(timestamped.all())).isEmpty();
    timestamped.close();
    assertThat(log.getMessages("WARN")).singleElement().asString().contains("plain", "timestamped");
  }

  @Test
  void aDamagedPoolWithoutAChangelogIsKept() throws IOException {
    task.withoutChangelog();
    openWithDamage("value-7.");
    assertThatThrownBy(() -> store.get(key("key-7.")))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll("checksum", "no changelog");
    store.close();

    byte[] before = Files.readAllBytes(file);
    write(before);
    assertThatThrownBy(() -> task.set("perdure.check", true).open(store))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll("s.pool", "damaged", "no changelog");
    assertThat(file).hasBinaryContent(before);
  }

  @Test
  void aPoolThatIsInUseIsLeftAlone() {
    task.open(store);
    assertThatThrownBy(() -> task.open(keyValues("s"))).hasMessageContaining("in use");
    store.close();
    assertThat(list(task.open(store).all())).hasSize(KEYS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "perdure.durability=fast",
        "perdure.max.bytes=1",
        "perdure.check=2",
        "perdure.x=1"
      })
  void aBadSettingIsNamedAndLosesNothing(String setting) {
    String[] parts = setting.split("=", 2);
    assertThatThrownBy(() -> new FakeTask(task.folder).set(parts[0], parts[1]).open(store))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(parts[0]);
    assertThat(list(task.open(store).all())).hasSize(KEYS);
  }

  private void openWithDamage(String value) throws IOException {
    damage(value);
    task.set("perdure.check", false).open(store);
  }

  private void damage(String value) throws IOException {
    byte[] pool = Files.readAllBytes(file);
    pool[text(pool).indexOf(value)] ^= 1;
    write(pool);
  }

  private void write(byte[] pool) throws IOException {
    // The clock of a file system may not have moved since the store was closed.
    Files.setLastModifiedTime(Files.write(file, pool), FileTime.fromMillis(0));
  }

  private void assertRebuilt(String reason) {
    store.close();
    assertThat(task.open(store).committedOffset(CHANGELOG)).isNull();
    assertThat(log.getMessages("WARN"))
        .singleElement()
        .asString()
        .contains("s.pool", "rebuilt from its changelog", reason);
    task.restore(store, List.of(logged(0, bytes("a"), bytes("1"))));
    assertThat(list(store.all())).containsExactly("a=1");
  }
}
