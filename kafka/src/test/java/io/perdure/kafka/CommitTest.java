package io.perdure.kafka;

import static io.perdure.kafka.FakeTask.CHANGELOG;
import static io.perdure.kafka.FakeTask.logged;
import static io.perdure.kafka.Texts.MINUTE;
import static io.perdure.kafka.Texts.bytes;
import static io.perdure.kafka.Texts.key;
import static io.perdure.kafka.Texts.keyValues;
import static io.perdure.kafka.Texts.list;
import static io.perdure.kafka.Texts.windowKey;
import static io.perdure.kafka.Texts.windows;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a store keeps, and shows, of writes that are committed and of those that are not. */
class CommitTest {
  private FakeTask task;

  @BeforeEach
  void makeTask(@TempDir Path folder) {
    task = new FakeTask(folder);
  }

  @Test
  void aTransactionalStoreDropsWhatItHasNotCommitted() {
    var store = task.exactlyOnce().transactional(true).open(keyValues("s"));
    store.put(key("a"), bytes("1"));
    store.put(key("b"), bytes("1"));
    task.commit(store, 1);
    assertThat(store.approximateNumUncommittedBytes()).isZero();
    store.put(key("c"), bytes("2"));
    store.delete(key("a"));

    assertThat(store.approximateNumUncommittedBytes()).isPositive();
    assertThat(list(store.readOnly(READ_UNCOMMITTED).all())).containsExactly("b=1", "c=2");
    assertThat(list(store.readOnly(READ_COMMITTED).all())).containsExactly("a=1", "b=1");
    assertThat(store.readOnly(READ_COMMITTED).get(key("c"))).isNull();

    assertThat(list(reopen(store).all())).containsExactly("a=1", "b=1");
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(1);
    store.close();
    assertThatThrownBy(() -> store.get(key("a"))).isInstanceOf(InvalidStateStoreException.class);
  }

  @Test
  void anAbortedWriteExpiresNothing() {
    var store = task.exactlyOnce().transactional(true).open(windows("s", false));
    store.put(key("a"), bytes("old"), 0);
    task.commit(store, 0);
    store.put(key("a"), bytes("new"), 10 * MINUTE);
    assertThat(list(store.fetch(key("a"), 0, Long.MAX_VALUE))).containsExactly("600000=new");
    assertThat(list(store.readOnly(READ_COMMITTED).all())).containsExactly("[a@0/1000]=old");

    assertThat(list(reopen(store).fetch(key("a"), 0, Long.MAX_VALUE))).containsExactly("0=old");
    store.close();
  }

  @Test
  void underExactlyOnceAStoreThatWritesThroughIsKeptOnlyIfItHasCommitted() {
    var store = task.exactlyOnce().open(keyValues("s"));
    store.put(key("a"), bytes("1"));
    task.commit(store, 0);
    task.restore(store, List.of(logged(1, bytes("b"), bytes("2"))));
    assertThat(list(reopen(store).all())).containsExactly("a=1", "b=2");

    store.put(key("a"), bytes("3"));
    // The mark holds even if the next run has other settings.
    task.transactional(true);
    assertThat(list(reopen(store).all())).isEmpty();
    assertThat(store.committedOffset(CHANGELOG)).isNull();
    store.close();
  }

  /** The output of the second write may have died with the process. */
  @Test
  void underAtLeastOnceAWriteIsSeenAtOnceButKeptOnlyByItsCommit() {
    var store = task.open(keyValues("s"));
    store.put(key("a"), bytes("1"));
    task.commit(store, 7);
    store.put(key("b"), bytes("2"));
    assertThat(list(store.readOnly(READ_COMMITTED).all())).containsExactly("a=1", "b=2");
    assertThat(store.approximateNumEntries()).isEqualTo(2);
    assertThat(list(reopen(store).all())).containsExactly("a=1");
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(7);
    store.close();
  }

  @Test
  void restoredRowsMayBeAheadOfTheOffset() {
    var store = task.open(windows("s", false));
    task.commit(store, 7);
    task.restore(store, List.of(logged(8, windowKey("a", 100 * MINUTE, 0), bytes("1"))));
    assertThat(list(reopen(store).fetch(key("a"), 0, Long.MAX_VALUE))).containsExactly("6000000=1");
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(7);
    store.close();
  }

  @Test
  void aStandbyPrefersItsChangelogToWhatItsProcessorWroteAtClosing() {
    var store = task.exactlyOnce().transactional(true).open(keyValues("s"));
    store.put(key("a"), bytes("mine"));
    task.restore(store, List.of(logged(1, bytes("a"), bytes("the next owner's"))));
    task.commit(store, 1);
    assertThat(list(reopen(store).all())).containsExactly("a=the next owner's");
    store.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStoreWithoutAChangelogKeepsWhatItsProcessorWroteAtClosing(boolean exactlyOnce) {
    var store = (exactlyOnce ? task.exactlyOnce() : task).withoutChangelog().open(keyValues("s"));
    store.put(key("a"), bytes("1"));
    store.commit(Map.of());
    store.put(key("b"), bytes("2"));
    assertThat(list(reopen(store).all())).containsExactly("a=1", "b=2");
    store.close();
  }

  @Test
  void aGlobalStoreShowsAllItsWritesAndHoldsFewBack() {
    var store = task.global().exactlyOnce().transactional(true).open(keyValues("s"));
    task.commit(store, 0);
    for (int index = 0; index < 5; index++) {
      store.put(key("k" + index), new byte[16 << 20]);
    }
    assertThat(store.approximateNumUncommittedBytes()).isLessThan(17 << 20);
    assertThat(store.readOnly(READ_COMMITTED).get(key("k0"))).isNotNull();
    assertThat(store.readOnly(READ_COMMITTED).get(key("k4"))).isNotNull();
    assertThat(reopen(store).committedOffset(CHANGELOG)).isNull();
    store.close();
  }

  @Test
  void duplicatesAreNotRestoredOverThoseOfARunWithoutAChangelog() {
    var store = task.open(windows("s", true));
    store.put(key("a"), bytes("first"), 5);
    task.commit(store, 0);
    store.close();
    new FakeTask(task.folder).withoutChangelog().open(store).commit(Map.of());

    task.restore(reopen(store), List.of(logged(0, windowKey("a", 5, 1), bytes("first"))));
    assertThat(list(store.fetch(key("a"), 5, 5))).containsExactly("5=first");
    store.close();
  }

  @Test
  void offsetsComeBackAsTheyWereGiven() {
    TopicPartition other = new TopicPartition("other", 12);
    var store = task.open(keyValues("s"));
    assertThat(store.committedOffset(CHANGELOG)).isNull();
    store.commit(Map.of(CHANGELOG, -4L, other, 9L));
    assertThat(reopen(store).committedOffset(CHANGELOG)).isEqualTo(-4);
    assertThat(store.committedOffset(other)).isEqualTo(9);

    store.commit(Collections.singletonMap(other, null));
    assertThat(reopen(store).committedOffset(other)).isNull();
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(-4);
    store.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCommitWithoutOffsetsCondemnsOnlyAStoreWithAChangelog(boolean logged) {
    task.exactlyOnce().transactional(true);
    var store = (logged ? task : task.withoutChangelog()).open(keyValues("s"));
    task.commit(store, 0);
    store.put(key("a"), bytes("1"));
    store.commit(Map.of());
    assertThat(store.committedOffset(CHANGELOG)).isNull();
    assertThat(list(reopen(store).all())).hasSize(logged ? 0 : 1);
    store.close();
  }

  /** Kafka does this when an application comes from RocksDB and version 4.2 at once. */
  @Test
  void anEmptyStoreTakesNoOffsetFromAnOldCheckpointFile() {
    var store = task.init(keyValues("s"));
    task.commit(store, 1000);
    assertThat(store.committedOffset(CHANGELOG)).isNull();
    store.close();
  }

  @Test
  void duplicatesOutliveRestartsAndAreNotRestoredTwice() {
    var store = task.open(windows("s", true));
    store.put(key("a"), bytes("first"), 5);
    task.commit(store, 0);
    reopen(store).put(key("a"), bytes("second"), 5);

    // Kafka numbers the duplicates of each run from 1.
    var changelog =
        List.of(
            logged(1, windowKey("a", 5, 1), bytes("second")),
            logged(2, windowKey("a", 5, 1), bytes("third")));
    task.restore(reopen(store), changelog);
    task.restore(reopen(store), changelog);
    task.commit(store, 2);
    reopen(store).put(key("a"), bytes("fourth"), 5);
    assertThat(list(store.fetch(key("a"), 5, 5)))
        .containsExactly("5=first", "5=second", "5=third", "5=fourth");
    store.close();
  }

  @Test
  void aQueryGetsThePositionOfWhatItSees() {
    var store = task.transactional(true).open(keyValues("s"));
    task.process(3);
    store.put(key("a"), bytes("3"));
    task.commit(store, 0);
    task.process(4);
    store.put(key("a"), bytes("4"));

    assertThat(ask(store, READ_UNCOMMITTED, 4).getResult()).isEqualTo(bytes("4"));
    assertThat(ask(store, READ_COMMITTED, 4).getFailureReason())
        .isEqualTo(FailureReason.NOT_UP_TO_BOUND);
    assertThat(ask(store, READ_COMMITTED, 3).getResult()).isEqualTo(bytes("3"));
    assertThat(reopen(store).getPosition()).isEqualTo(position(3));
    store.close();
  }

  @Test
  void aCommitMayBeLargerThanATransactionPart() {
    var store = task.exactlyOnce().transactional(true).open(keyValues("s"));
    byte[] value = new byte[16 << 20];
    for (byte index = 0; index < 9; index++) {
      value[0] = index;
      store.put(key("k" + index), value);
    }
    task.commit(store, 8);
    assertThat(reopen(store).committedOffset(CHANGELOG)).isEqualTo(8);
    for (byte index = 0; index < 9; index++) {
      assertThat(store.get(key("k" + index))[0]).isEqualTo(index);
    }
    store.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRowThatIsTooLargeIsRefusedAtOnce(boolean transactional) {
    var store = task.transactional(transactional).open(keyValues("s"));
    var tooLong = key("k".repeat(4097));
    assertThatThrownBy(
            () ->
                store.putAll(
                    List.of(KeyValue.pair(key("a"), bytes("")), KeyValue.pair(tooLong, bytes("")))))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContainingAll("store s", "4 KiB", "4097");
    assertThatThrownBy(() -> store.put(key("a"), new byte[(16 << 20) + 1]))
        .hasMessageContaining("16 MiB");
    assertThat(store.delete(tooLong)).isNull();
    store.put(key("k".repeat(4096)), bytes(""));
    task.commit(store, 1);
    assertThat(list(store.range(null, tooLong))).hasSize(1);
    store.close();
  }

  @Test
  void aCommitThatFindsNoRoomLosesNothing() {
    task.exactlyOnce().transactional(true).set("perdure.max.bytes", "1048576");
    var store = task.open(keyValues("s"));
    store.put(key("a"), bytes("1"));
    task.commit(store, 0);
    store.put(key("b"), new byte[2 << 20]);
    assertThatThrownBy(() -> task.commit(store, 1))
        .isInstanceOf(ProcessorStateException.class)
        .hasMessageContaining("perdure.max.bytes");
    assertThat(store.committedOffset(CHANGELOG)).isZero();
    assertThat(list(reopen(store).all())).containsExactly("a=1");
    store.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCommitThatEndsBetweenItsPartsEmptiesOnlyAStoreWithAChangelog(boolean logged) {
    task.exactlyOnce().transactional(true).set("perdure.max.bytes", 136L << 20);
    var store = (logged ? task : task.withoutChangelog()).open(keyValues("s"));
    Map<TopicPartition, Long> offsets = logged ? Map.of(CHANGELOG, 0L) : Map.of();
    store.put(key("a"), bytes("1"));
    store.commit(offsets);
    for (int index = 0; index < 9; index++) {
      store.put(key("k" + index), new byte[16 << 20]);
    }
    assertThatThrownBy(() -> store.commit(offsets)).hasMessageContaining("perdure.max.bytes");
    assertThat(reopen(store).approximateNumEntries()).isEqualTo(logged ? 0 : 8);
    store.close();
  }

  /** Kafka commits such a store if it takes the task away before its first record. */
  @Test
  void aWriteIsHeldBackWhileItsTransactionIsOpen() {
    Topology topology = new Topology().addSource("source", "input");
    topology.addProcessor("processor", WritesAtStart::new, "source");
    topology.addStateStore(
        Stores.keyValueStoreBuilder(
            PerdureStores.keyValue("s", DslStoreFormat.PLAIN), Serdes.String(), Serdes.String()),
        "processor");
    task.exactlyOnce().transactional(true).set("state.dir", task.folder.toString());
    task.set("default.key.serde", Serdes.StringSerde.class);
    task.set("default.value.serde", Serdes.StringSerde.class);
    try (var driver = new TopologyTestDriver(topology, task.properties)) {
      StateStore store = driver.getAllStateStores().get("s");
      task.commit(store, 0);
      assertThat(store.approximateNumUncommittedBytes()).isPositive();
      driver
          .createInputTopic("input", new StringSerializer(), new StringSerializer())
          .pipeInput("");
      assertThat(store.approximateNumUncommittedBytes()).isZero();
    }
  }

  private static final class WritesAtStart implements Processor<String, String, Void, Void> {
    @Override
    public void init(ProcessorContext<Void, Void> context) {
      context.<KeyValueStore<String, String>>getStateStore("s").put("a", "1");
    }

    @Override
    public void process(Record<String, String> record) {}
  }

  private <S extends StateStore> S reopen(S store) {
    store.close();
    return task.open(store);
  }

  private static Position position(long offset) {
    return Position.emptyPosition().withComponent("input", 0, offset);
  }

  private static QueryResult<Object> ask(StateStore store, IsolationLevel level, long bound) {
    return store.query(
        KeyQuery.withKey(key("a")),
        PositionBound.at(position(bound)),
        new QueryConfig(false, level));
  }
}
