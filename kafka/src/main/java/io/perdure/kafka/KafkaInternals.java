package io.perdure.kafka;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;
import java.util.Collection;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.streams.kstream.Window;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.kstream.internals.TimeWindow;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.internals.ChangelogRecordDeserializationHelper;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorContextImpl;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.processor.internals.RecordCollector;
import org.apache.kafka.streams.processor.internals.RecordCollectorImpl;
import org.apache.kafka.streams.processor.internals.StreamsProducer;
import org.apache.kafka.streams.processor.internals.metrics.StreamsMetricsImpl;
import org.apache.kafka.streams.processor.internals.metrics.TaskMetrics;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.internals.StoreQueryUtils;
import org.apache.kafka.streams.state.internals.WithRetentionPeriod;
import org.jspecify.annotations.Nullable;

/** Every use of Kafka's internal classes. Whatever is added here goes into {@link #probe} too. */
final class KafkaInternals {
  /** Kafka restores such a store from where its retention begins, and not from the start. */
  interface Expiring extends WithRetentionPeriod {}

  /** What Kafka has no public way to ask. */
  private record Hidden(VarHandle producer, VarHandle inFlight) {
    static Hidden find() throws ReflectiveOperationException {
      return new Hidden(
          field(RecordCollectorImpl.class, "streamsProducer", StreamsProducer.class),
          field(StreamsProducer.class, "transactionInFlight", boolean.class));
    }

    private static VarHandle field(Class<?> owner, String name, Class<?> type)
        throws ReflectiveOperationException {
      return MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
          .findVarHandle(owner, name, type);
    }
  }

  private static volatile @Nullable Hidden hidden;

  private KafkaInternals() {}

  /** Throws unless Kafka has the public methods that are new in 4.4, and all that is used here. */
  static void probe() throws ReflectiveOperationException {
    member(StateStore.class, long.class, "approximateNumUncommittedBytes");
    member(QueryConfig.class, IsolationLevel.class, "getIsolationLevel");
    member(WithRetentionPeriod.class, long.class, "retentionPeriod");
    member(InternalProcessorContext.class, String.class, "changelogFor", String.class);
    member(RecordBatchingStateRestoreCallback.class, void.class, "restoreBatch", Collection.class);
    member(
        ChangelogRecordDeserializationHelper.class,
        void.class,
        "applyChecksAndUpdatePosition",
        ConsumerRecord.class,
        boolean.class,
        Position.class);
    member(
        StoreQueryUtils.class,
        QueryResult.class,
        "handleBasicQueries",
        Query.class,
        PositionBound.class,
        QueryConfig.class,
        StateStore.class,
        Position.class,
        StateStoreContext.class);
    member(
        TaskMetrics.class,
        Sensor.class,
        "droppedRecordsSensor",
        String.class,
        String.class,
        StreamsMetricsImpl.class);
    member(ProcessorContextImpl.class, RecordCollector.class, "recordCollector");
    hidden = Hidden.find();
    MethodType twoTimes = MethodType.methodType(void.class, long.class, long.class);
    MethodHandles.publicLookup().findConstructor(TimeWindow.class, twoTimes);
    MethodHandles.publicLookup().findConstructor(SessionWindow.class, twoTimes);
  }

  /** Whether Kafka can restore the store. A global store's source topic counts as a changelog. */
  static boolean hasChangelog(StateStoreContext context, String store) {
    return context instanceof InternalProcessorContext<?, ?> internal
        && internal.changelogFor(store) != null;
  }

  /** Whether the task's producer has a transaction that is neither committed nor aborted. */
  static boolean isInTransaction(StateStoreContext context) {
    Hidden fields = Objects.requireNonNull(hidden);
    return context instanceof ProcessorContextImpl active
        && active.recordCollector() instanceof RecordCollectorImpl collector
        && (boolean) fields.inFlight.get((StreamsProducer) fields.producer.get(collector));
  }

  /** The public callbacks get neither the offsets nor the headers of the records. */
  static StateRestoreCallback restorer(
      Consumer<Collection<ConsumerRecord<byte[], byte[]>>> restore) {
    return (RecordBatchingStateRestoreCallback) restore::accept;
  }

  /** Returns what moves a position to that in a changelog record, if Kafka writes it there. */
  static Consumer<ConsumerRecord<byte[], byte[]>> positionReader(
      StateStoreContext context, Position position) {
    boolean written =
        Settings.isOn(context.appConfigs(), "__iq.consistency.offset.vector.enabled__");
    return record ->
        ChangelogRecordDeserializationHelper.applyChecksAndUpdatePosition(
            record, written, position);
  }

  static <R> QueryResult<R> answer(
      Query<R> query,
      PositionBound bound,
      QueryConfig config,
      StateStore store,
      Position position,
      StateStoreContext context) {
    return StoreQueryUtils.handleBasicQueries(query, bound, config, store, position, context);
  }

  /** Returns what counts a record in the task's metric {@code dropped-records}. */
  static Runnable dropCounter(StateStoreContext context) {
    if (!(context.metrics() instanceof StreamsMetricsImpl metrics)) {
      return () -> {};
    }
    String thread = Thread.currentThread().getName();
    return TaskMetrics.droppedRecordsSensor(thread, context.taskId().toString(), metrics)::record;
  }

  /** Windows are equal only if their classes are, so no subclass of ours would do. */
  static Window timeWindow(long start, long size) {
    return new TimeWindow(start, start + Math.min(size, Long.MAX_VALUE - start));
  }

  static Window sessionWindow(long start, long end) {
    return new SessionWindow(start, end);
  }

  private static void member(Class<?> owner, Class<?> result, String name, Class<?>... parameters)
      throws NoSuchMethodException {
    if (owner.getMethod(name, parameters).getReturnType() != result) {
      throw new NoSuchMethodException(result.getName() + " " + owner.getName() + "." + name);
    }
  }
}
