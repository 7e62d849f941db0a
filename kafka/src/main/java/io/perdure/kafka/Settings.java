package io.perdure.kafka;

import io.perdure.Durability;
import io.perdure.store.StoreOptions;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.CaseInsensitiveValidString;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Range;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.StreamsConfig;

/**
 * What the application's properties say about one store.
 *
 * @param logged whether it has a changelog
 * @param checked whether its pool is read whole before it is trusted
 */
record Settings(
    boolean exactlyOnce,
    boolean transactional,
    boolean logged,
    boolean checked,
    StoreOptions options) {
  private static final String DURABILITY = "perdure.durability";
  static final String MAX_BYTES = "perdure.max.bytes";
  private static final String MEMORY_BYTES = "perdure.memory.bytes";
  private static final String CHECK = "perdure.check";

  private static final ConfigDef OWN =
      new ConfigDef()
          .define(
              DURABILITY,
              ConfigDef.Type.STRING,
              "process",
              CaseInsensitiveValidString.in("process", "buffered"),
              Importance.HIGH,
              "")
          // A quarter of a pool's default, so that over a thousand stores find addresses.
          .define(
              MAX_BYTES,
              ConfigDef.Type.LONG,
              64L << 30,
              Range.between(1L << 20, 1L << 44),
              Importance.LOW,
              "")
          .define(
              MEMORY_BYTES,
              ConfigDef.Type.LONG,
              256L << 20,
              Range.atLeast(1L << 20),
              Importance.LOW,
              "")
          .define(CHECK, ConfigDef.Type.BOOLEAN, true, Importance.LOW, "");

  /** Throws {@link ConfigException} for a setting of ours that is unknown or has a bad value. */
  static Settings of(Map<String, Object> properties, boolean logged) {
    for (String name : properties.keySet()) {
      if (name.startsWith("perdure.") && !OWN.names().contains(name)) {
        throw new ConfigException("there is no setting " + name + ", only " + OWN.names());
      }
    }
    Map<String, Object> own = OWN.parse(properties);
    String mode = String.valueOf(own.get(DURABILITY)).toUpperCase(Locale.ROOT);
    return new Settings(
        StreamsConfig.EXACTLY_ONCE_V2.equals(
            properties.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG)),
        isOn(properties, StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG),
        logged,
        isOn(own, CHECK),
        StoreOptions.defaults()
            // Only a store that can be rebuilt may lose its pool to a power loss.
            .durability(logged ? Durability.valueOf(mode) : Durability.BUFFERED)
            .maxSize(Long.parseLong(String.valueOf(own.get(MAX_BYTES))))
            .memoryLimit(Long.parseLong(String.valueOf(own.get(MEMORY_BYTES)))));
  }

  /** Such a task does not commit its stores while it runs, so no write can wait for that. */
  boolean writesThrough() {
    return exactlyOnce && !transactional;
  }

  static boolean isOn(Map<String, Object> properties, String name) {
    return Boolean.parseBoolean(String.valueOf(properties.get(name)));
  }
}
