package io.perdure.kafka.broker;

import io.perdure.kafka.broker.Topologies.Operation;
import java.util.Properties;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** The Kafka Streams application, which runs until it gets a signal and prints {@link Report}s. */
final class Application {
  private Application() {}

  /** Takes the input topic, the operations with commas between, and settings as name=value. */
  public static void main(String[] arguments) {
    Properties settings = new Properties();
    settings.put("default.key.serde", Serdes.StringSerde.class);
    settings.put("default.value.serde", Serdes.LongSerde.class);
    for (int at = 2; at < arguments.length; at++) {
      String[] setting = arguments[at].split("=", 2);
      settings.put(setting[0], setting[1]);
    }
    String id = settings.getProperty("application.id");
    StreamsBuilder builder = new StreamsBuilder();
    KStream<String, Long> events = builder.stream(arguments[0]);
    for (String operation : arguments[1].split(",", -1)) {
      Topologies.results(Operation.valueOf(operation), events).to(Deployment.output(id));
    }
    events.process(Progress::new, Topologies.COUNT_STORE);

    KafkaStreams streams = new KafkaStreams(builder.build(), settings);
    streams.setGlobalStateRestoreListener(new Restoration());
    streams.setStateListener(
        (state, before) -> {
          if (state == KafkaStreams.State.ERROR) {
            Runtime.getRuntime().halt(1);
          }
        });
    Runtime.getRuntime().addShutdownHook(new Thread(streams::close));
    streams.start();
  }

  private static final class Progress extends ContextualProcessor<String, Long, Void, Void> {
    private StateStore store;
    private TopicPartition changelog;
    private long lastLook;
    private long lastReport;
    private Long committed;

    @Override
    public void init(ProcessorContext<Void, Void> context) {
      super.init(context);
      store = context.getStateStore(Topologies.COUNT_STORE);
      changelog = Deployment.countChangelog(context.applicationId(), context.taskId().partition());
    }

    @Override
    public void process(Record<String, Long> event) {
      long now = context().currentSystemTimeMs();
      if (now - lastReport >= 100) {
        lastReport = now;
        Report.WORKING.print(changelog.partition(), now);
      }
      // Asking at each record would slow the benchmarks down.
      if (now - lastLook >= 10) {
        lastLook = now;
        Long offset = store.committedOffset(changelog);
        if (offset != null && !offset.equals(committed)) {
          committed = offset;
          Report.COMMITTED.print(changelog.partition(), offset);
        }
      }
    }
  }

  private static final class Restoration implements StateRestoreListener {
    @Override
    public void onRestoreStart(TopicPartition changelog, String store, long start, long end) {
      if (store.equals(Topologies.COUNT_STORE)) {
        Report.RESTORING.print(changelog.partition(), start);
      }
    }

    @Override
    public void onBatchRestored(TopicPartition changelog, String store, long end, long records) {}

    @Override
    public void onRestoreEnd(TopicPartition changelog, String store, long records) {
      if (store.equals(Topologies.COUNT_STORE)) {
        Report.RESTORED.print(changelog.partition(), records);
      }
    }
  }
}
