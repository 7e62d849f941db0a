package io.perdure.kafka;

import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/**
 * The suppliers of the three kinds of store. Values are only bytes to a store, but Kafka learns
 * their format from marker interfaces, so each format needs classes of its own.
 */
final class Suppliers {
  private Suppliers() {}

  static KeyValueBytesStoreSupplier keyValue(String name, DslStoreFormat format) {
    return format == DslStoreFormat.HEADERS
        ? new OfKeyValuesWithHeaders(name)
        : new OfKeyValues(name, format);
  }

  static WindowBytesStoreSupplier window(String name, DslStoreFormat format, TimeLayout layout) {
    return format == DslStoreFormat.HEADERS
        ? new OfWindowsWithHeaders(name, layout)
        : new OfWindows(name, format, layout);
  }

  static SessionBytesStoreSupplier session(String name, DslStoreFormat format, TimeLayout layout) {
    return format == DslStoreFormat.HEADERS
        ? new OfSessionsWithHeaders(name, layout)
        : new OfSessions(name, format, layout);
  }

  private abstract static class Named<S extends StateStore> implements StoreSupplier<S> {
    final String name;
    final DslStoreFormat format;

    Named(String name, DslStoreFormat format) {
      this.name = Objects.requireNonNull(name, "name");
      this.format = Objects.requireNonNull(format, "format");
    }

    @Override
    public String name() {
      return name;
    }
  }

  private static class OfKeyValues extends Named<KeyValueStore<Bytes, byte[]>>
      implements KeyValueBytesStoreSupplier {
    OfKeyValues(String name, DslStoreFormat format) {
      super(name, format);
    }

    @Override
    public KeyValueStore<Bytes, byte[]> get() {
      return switch (format) {
        case PLAIN -> new PerdureKeyValueStore(name, "plain");
        case TIMESTAMPED -> new PerdureKeyValueStore.Timestamped(name);
        case HEADERS -> new PerdureKeyValueStore.WithHeaders(name);
      };
    }

    @Override
    public String metricsScope() {
      return "perdure";
    }
  }

  private static class OfWindows extends Named<WindowStore<Bytes, byte[]>>
      implements WindowBytesStoreSupplier {
    private final TimeLayout layout;

    OfWindows(String name, DslStoreFormat format, TimeLayout layout) {
      super(name, format);
      this.layout = layout;
    }

    @Override
    public WindowStore<Bytes, byte[]> get() {
      return switch (format) {
        case PLAIN -> new PerdureWindowStore(name, "plain", layout);
        case TIMESTAMPED -> new PerdureWindowStore.Timestamped(name, layout);
        case HEADERS -> new PerdureWindowStore.WithHeaders(name, layout);
      };
    }

    @Override
    public String metricsScope() {
      return "perdure-window";
    }

    @Override
    public long segmentIntervalMs() {
      return layout.segmentMs();
    }

    @Override
    public long windowSize() {
      return layout.windowMs();
    }

    @Override
    public boolean retainDuplicates() {
      return layout.kind() == TimeLayout.Kind.DUPLICATES;
    }

    @Override
    public long retentionPeriod() {
      return layout.retentionMs();
    }
  }

  private static class OfSessions extends Named<SessionStore<Bytes, byte[]>>
      implements SessionBytesStoreSupplier {
    private final TimeLayout layout;

    OfSessions(String name, DslStoreFormat format, TimeLayout layout) {
      super(name, format);
      this.layout = layout;
    }

    @Override
    public SessionStore<Bytes, byte[]> get() {
      return format == DslStoreFormat.HEADERS
          ? new PerdureSessionStore.WithHeaders(name, layout)
          : new PerdureSessionStore(name, "plain", layout);
    }

    @Override
    public String metricsScope() {
      return "perdure-session";
    }

    @Override
    public long segmentIntervalMs() {
      return layout.segmentMs();
    }

    @Override
    public long retentionPeriod() {
      return layout.retentionMs();
    }
  }

  private static final class OfKeyValuesWithHeaders extends OfKeyValues
      implements HeadersBytesStoreSupplier {
    OfKeyValuesWithHeaders(String name) {
      super(name, DslStoreFormat.HEADERS);
    }
  }

  private static final class OfWindowsWithHeaders extends OfWindows
      implements HeadersBytesStoreSupplier {
    OfWindowsWithHeaders(String name, TimeLayout layout) {
      super(name, DslStoreFormat.HEADERS, layout);
    }
  }

  private static final class OfSessionsWithHeaders extends OfSessions
      implements HeadersBytesStoreSupplier {
    OfSessionsWithHeaders(String name, TimeLayout layout) {
      super(name, DslStoreFormat.HEADERS, layout);
    }
  }
}
