package org.apache.kafka.streams.state.internals;

import static org.apache.kafka.streams.DslStoreFormat.PLAIN;

import io.perdure.kafka.PerdureStores;
import java.time.Duration;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Nested;

/**
 * Kafka's own suites for stores, with transactional stores off and on. They can be extended only
 * from this package.
 */
@SuppressWarnings("ClassCanBeStatic") // JUnit needs inner classes.
class PerdureSuitesTest {
  private int stores;

  /** Some tests open a second store, of another shape, and leave the first one open. */
  private String nextName() {
    return "store-" + stores++;
  }

  @Nested
  class KeyValues extends AbstractKeyValueStoreTest {
    @Override
    @SuppressWarnings("unchecked")
    protected <K, V> KeyValueStore<K, V> createKeyValueStore(StateStoreContext context) {
      KeyValueStore<K, V> store =
          Stores.keyValueStoreBuilder(
                  PerdureStores.keyValue("my-store", PLAIN),
                  (Serde<K>) context.keySerde(),
                  (Serde<V>) context.valueSerde())
              .build();
      store.init(context, store);
      return store;
    }
  }

  @Nested
  class Windows extends AbstractWindowBytesStoreTest {
    @Override
    <K, V> WindowStore<K, V> buildWindowStore(
        long retention, long size, boolean duplicates, Serde<K> keys, Serde<V> values) {
      return Stores.windowStoreBuilder(
              PerdureStores.window(
                  nextName(),
                  Duration.ofMillis(retention),
                  Duration.ofMillis(size),
                  duplicates,
                  PLAIN),
              keys,
              values)
          .build();
    }
  }

  @Nested
  class Sessions extends AbstractSessionBytesStoreTest {
    SessionBytesStoreSupplier supplier(Duration retention) {
      return PerdureStores.session(nextName(), retention, PLAIN);
    }

    @Override
    <K, V> SessionStore<K, V> buildSessionStore(long retention, Serde<K> keys, Serde<V> values) {
      return Stores.sessionStoreBuilder(supplier(Duration.ofMillis(retention)), keys, values)
          .build();
    }

    /** Of this kind the suite expects the most: segments, and sessions found by their end alone. */
    @Override
    StoreType storeType() {
      return StoreType.RocksDBTimeOrderedSessionStoreWithIndex;
    }
  }

  @Nested
  class TransactionalKeyValues extends KeyValues {
    @Override
    boolean transactional() {
      return true;
    }
  }

  @Nested
  class TransactionalWindows extends Windows {
    @Override
    boolean transactional() {
      return true;
    }
  }

  @Nested
  class TransactionalIndexedSessions extends Sessions {
    @Override
    SessionBytesStoreSupplier supplier(Duration retention) {
      return new PerdureStores()
          .sessionStore(
              new DslSessionParams(nextName(), retention, EmitStrategy.onWindowClose(), PLAIN));
    }

    @Override
    boolean transactional() {
      return true;
    }
  }
}
