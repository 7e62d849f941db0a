package io.perdure.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.SlidingWindows;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A topology with every operator that takes its store from the setting, on both kinds of store. */
class TopologyTest {
  private static final int RECORDS = 250;
  private static final int STORES = 17;
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Duration GRACE = Duration.ofSeconds(20);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "at_least_once, false, 0, default",
    "exactly_once_v2, true, 1000000, default",
    "exactly_once_v2, false, 1000000, headers",
    "at_least_once, true, 0, headers"
  })
  void givesWhatRocksDbGives(String guarantee, boolean transactional, long cache, String format)
      throws IOException {
    Properties properties = new Properties();
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "test");
    properties.put(StreamsConfig.STATE_DIR_CONFIG, folder.toString());
    properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, guarantee);
    properties.put(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, transactional);
    properties.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, cache);
    properties.put(StreamsConfig.DSL_STORE_FORMAT_CONFIG, format);
    // Else what is emitted when would depend on the clock.
    properties.put(StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_WINDOWED_AGGREGATION, 0L);
    properties.put(
        StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_OUTER_JOIN_SPURIOUS_RESULTS_FIX, 0L);

    Map<String, List<?>> expected = run(properties, RocksDBDslStoreSuppliers.class, 0);
    Map<String, List<?>> found = run(properties, PerdureStores.class, STORES);
    assertThat(found.keySet()).isEqualTo(expected.keySet()).hasSizeGreaterThan(STORES);
    expected.forEach(
        (name, rows) -> assertThat(found.get(name)).as(name).isNotEmpty().isEqualTo(rows));
  }

  /** Returns the records of every topic, changelogs too, and what some queries find. */
  private Map<String, List<?>> run(Properties properties, Class<?> stores, int pools)
      throws IOException {
    properties.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, stores.getName());
    Map<String, List<?>> results = new TreeMap<>();
    try (TopologyTestDriver driver = new TopologyTestDriver(topology(), properties)) {
      pipe(driver);
      for (String topic : driver.producedTopicNames()) {
        List<String> rows = new ArrayList<>();
        driver
            .createOutputTopic(topic, new StringDeserializer(), new StringDeserializer())
            .readRecordsToList()
            .forEach(record -> rows.add(record.toString()));
        results.put(topic, rows);
      }
      results.put("counts", Texts.list(driver.getKeyValueStore("counts").all()));
      results.put("hopping", Texts.list(driver.getWindowStore("hopping").backwardAll()));
      results.put("sessions", Texts.list(driver.getSessionStore("sessions").fetch("k0", "k9")));
      try (Stream<Path> files = Files.walk(folder)) {
        assertThat(files.filter(file -> file.toString().endsWith(".pool"))).hasSize(pools);
      }
    }
    return results;
  }

  private static void pipe(TopologyTestDriver driver) {
    SplittableRandom random = new SplittableRandom(1);
    List<String> topics = List.of("left", "left", "left", "right", "right", "table", "global");
    // It is early, since a scan of Kafka's cache visits every segment since 1970.
    long now = 100_000_000;
    for (int index = 0; index < RECORDS; index++) {
      now += random.nextInt(50) == 0 ? 100_000 : random.nextInt(3) * 1000;
      long late = random.nextInt(8) == 0 ? random.nextInt(40) * 1000 : 0;
      String value = random.nextInt(20) == 0 ? null : "k" + random.nextInt(12);
      driver
          .createInputTopic(
              topics.get(random.nextInt(topics.size())),
              new StringSerializer(),
              new StringSerializer())
          .pipeInput(
              new TestRecord<>(
                  "k" + random.nextInt(12),
                  value,
                  new RecordHeaders().add("index", Texts.bytes("" + index)),
                  now - late));
    }
  }

  private static Topology topology() {
    StreamsBuilder builder = new StreamsBuilder();
    KStream<String, String> left = builder.stream("left");
    KStream<String, String> right = builder.stream("right");
    KTable<String, String> table = builder.table("table");
    KGroupedStream<String, String> groups = left.groupByKey();
    KTable<String, Long> counts = groups.count(Materialized.as("counts"));
    TimeWindows tumbling = TimeWindows.ofSizeAndGrace(MINUTE, GRACE);
    SlidingWindows sliding = SlidingWindows.ofTimeDifferenceAndGrace(MINUTE, GRACE);
    SessionWindows sessions = SessionWindows.ofInactivityGapAndGrace(GRACE, GRACE);
    EmitStrategy onClose = EmitStrategy.onWindowClose();
    JoinWindows near = JoinWindows.ofTimeDifferenceAndGrace(GRACE, GRACE);

    List<KStream<?, ?>> outputs =
        List.of(
            counts.toStream(),
            groups
                .windowedBy(tumbling.advanceBy(GRACE))
                .count(Materialized.as("hopping"))
                .toStream(),
            groups
                .windowedBy(tumbling)
                .emitStrategy(onClose)
                .reduce((one, other) -> one + other)
                .toStream(),
            groups.windowedBy(sliding).count().toStream(),
            groups.windowedBy(sliding).emitStrategy(onClose).count().toStream(),
            groups.windowedBy(sessions).count(Materialized.as("sessions")).toStream(),
            groups.windowedBy(sessions).emitStrategy(onClose).count().toStream(),
            left.join(right, String::concat, near),
            left.outerJoin(right, (one, other) -> one + other, near),
            left.leftJoin(table, (one, other) -> one + other),
            left.join(
                builder.<String, String>globalTable("global"),
                (key, value) -> value,
                String::concat),
            table.join(counts, value -> value, (value, count) -> value + count).toStream(),
            right.toTable().join(table, String::concat, Materialized.as("joined")).toStream());
    for (int index = 0; index < outputs.size(); index++) {
      outputs
          .get(index)
          .map((key, value) -> KeyValue.pair("" + key, "" + value))
          .to("output-" + index);
    }
    return builder.build();
  }
}
