package io.perdure.kafka;

import java.time.Duration;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;

/**
 * Keeps the state of a Kafka Streams application in Perdure. One setting moves all the stores of
 * the DSL:
 *
 * {@snippet :
 * properties.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, PerdureStores.class);
 * }
 *
 * <p>The static methods supply single stores, for the Processor API or for {@code Materialized.as}.
 * Their format must be that of the builder: {@code PLAIN} for {@code Stores.keyValueStoreBuilder},
 * {@code TIMESTAMPED} for {@code Stores.timestampedKeyValueStoreBuilder}, and {@code HEADERS} for
 * {@code Stores.timestampedKeyValueStoreWithHeadersBuilder}; and likewise for the other kinds.
 *
 * <p>It is made for Kafka Streams 4.4. With a version that lacks something it needs, as every
 * earlier one does, the constructor and the static methods throw {@link IllegalStateException}.
 */
public final class PerdureStores implements DslStoreSuppliers {
  /** Kafka Streams calls this. An instance can also be given to {@code Materialized.as}. */
  public PerdureStores() {
    KafkaVersion.check();
  }

  /** {@return a supplier of key-value stores} */
  public static KeyValueBytesStoreSupplier keyValue(String name, DslStoreFormat format) {
    KafkaVersion.check();
    return Suppliers.keyValue(name, format);
  }

  /**
   * Returns a supplier of window stores.
   *
   * @param retention how long a window is kept after its start, in stream time
   * @param retainDuplicates whether a put adds to the values of its key and window
   * @throws IllegalArgumentException if a duration is negative, or the retention is less than the
   *     size
   */
  public static WindowBytesStoreSupplier window(
      String name,
      Duration retention,
      Duration windowSize,
      boolean retainDuplicates,
      DslStoreFormat format) {
    KafkaVersion.check();
    return Suppliers.window(
        name, format, TimeLayout.ofWindows(retention, windowSize, retainDuplicates));
  }

  /**
   * Returns a supplier of session stores. A session has its own times, so {@code TIMESTAMPED} is
   * the same as {@code PLAIN}.
   *
   * @param retention how long a session is kept after its end, in stream time
   * @throws IllegalArgumentException if the retention is negative
   */
  public static SessionBytesStoreSupplier session(
      String name, Duration retention, DslStoreFormat format) {
    KafkaVersion.check();
    return Suppliers.session(name, format, TimeLayout.ofSessions(retention, false));
  }

  @Override
  public KeyValueBytesStoreSupplier keyValueStore(DslKeyValueParams params) {
    return Suppliers.keyValue(params.name(), params.dslStoreFormat());
  }

  @Override
  public WindowBytesStoreSupplier windowStore(DslWindowParams params) {
    TimeLayout layout =
        TimeLayout.ofWindows(
            params.retentionPeriod(), params.windowSize(), params.retainDuplicates());
    return Suppliers.window(
        params.name(),
        params.dslStoreFormat(),
        isOnClose(params.emitStrategy())
            ? layout.emittedOnClose(params.isSlidingWindow())
            : layout);
  }

  @Override
  public SessionBytesStoreSupplier sessionStore(DslSessionParams params) {
    return Suppliers.session(
        params.name(),
        params.storeFormat(),
        TimeLayout.ofSessions(params.retentionPeriod(), isOnClose(params.emitStrategy())));
  }

  private static boolean isOnClose(EmitStrategy strategy) {
    return strategy.type() == EmitStrategy.StrategyType.ON_WINDOW_CLOSE;
  }
}
