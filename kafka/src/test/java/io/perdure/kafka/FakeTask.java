package io.perdure.kafka;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.utils.internals.LogContext;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.CommitCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.internals.MockStreamsMetrics;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.processor.internals.StateRestoreCallbackAdapter;
import org.apache.kafka.streams.state.internals.ThreadCache;
import org.apache.kafka.test.InternalMockProcessorContext;

/** Does to stores what a task of Kafka Streams does, one step at a time. */
final class FakeTask {
  static final TopicPartition CHANGELOG = new TopicPartition("changelog", 0);

  /** So few that a store with a record cache has some entries there, and some below it. */
  private static final long CACHE_BYTES = 4000;

  final Path folder;
  final Properties properties = new Properties();

  private final Map<String, StateRestoreCallback> restorers = new HashMap<>();
  private boolean logged = true;
  private TaskId id = new TaskId(0, 0);
  private Context context;

  FakeTask(Path folder) {
    this.folder = folder;
    set(StreamsConfig.APPLICATION_ID_CONFIG, "test");
    // Nothing connects to it.
    set(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:1");
  }

  FakeTask set(String name, Object value) {
    properties.put(name, value);
    context = null;
    return this;
  }

  FakeTask exactlyOnce() {
    return set(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
  }

  FakeTask transactional(boolean on) {
    return set(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, on);
  }

  FakeTask withoutChangelog() {
    logged = false;
    return this;
  }

  FakeTask global() {
    id = new TaskId(-1, -1);
    return this;
  }

  /** Opens a store, and does not yet ask for its offset. */
  <S extends StateStore> S init(S store) {
    if (context == null) {
      context = new Context();
    }
    store.init(context, store);
    return store;
  }

  <S extends StateStore> S open(S store) {
    init(store).committedOffset(CHANGELOG);
    return store;
  }

  void commit(StateStore store, long offset) {
    store.commit(Map.of(CHANGELOG, offset));
  }

  void restore(StateStore store, List<ConsumerRecord<byte[], byte[]>> records) {
    StateRestoreCallbackAdapter.adapt(restorers.get(store.name())).restoreBatch(records);
  }

  /** Says which record of the topic "input" is being processed. */
  void process(long offset) {
    context.setRecordContext(
        new ProcessorRecordContext(0, offset, 0, "input", new RecordHeaders()));
  }

  static ConsumerRecord<byte[], byte[]> logged(long offset, byte[] key, byte[] value) {
    return new ConsumerRecord<>(CHANGELOG.topic(), CHANGELOG.partition(), offset, key, value);
  }

  private final class Context extends InternalMockProcessorContext<Object, Object> {
    Context() {
      super(
          folder.toFile(),
          null,
          null,
          null,
          new ThreadCache(new LogContext(), CACHE_BYTES, new MockStreamsMetrics(new Metrics())),
          new StreamsConfig(properties));
      setTime(0);
    }

    @Override
    public TaskId taskId() {
      return id;
    }

    @Override
    public String changelogFor(String store) {
      return logged ? CHANGELOG.topic() : null;
    }

    @Override
    public void register(StateStore store, StateRestoreCallback restorer, CommitCallback unused) {
      restorers.put(store.name(), restorer);
    }
  }
}
