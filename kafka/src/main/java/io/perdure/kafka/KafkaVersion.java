package io.perdure.kafka;

import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import org.apache.kafka.streams.StreamsConfig;
import org.jspecify.annotations.Nullable;

/**
 * Turns away a Kafka Streams that the stores cannot serve, before any of them meets a missing
 * class. It goes by what is there, since vendors number their builds in their own ways. This class
 * must load with any version.
 */
final class KafkaVersion {
  private static final @Nullable String REFUSAL = refusal();

  private KafkaVersion() {}

  static void check() {
    if (REFUSAL != null) {
      throw new IllegalStateException(REFUSAL);
    }
  }

  private static @Nullable String refusal() {
    try {
      KafkaInternals.probe();
      return null;
    } catch (ReflectiveOperationException | LinkageError e) {
      return ("perdure-kafka-streams cannot serve the Kafka Streams on the class path (%s): use"
              + " version 4.4. This one lacks %s")
          .formatted(version(), e.getMessage());
    }
  }

  private static String version() {
    try (InputStream file =
        StreamsConfig.class.getResourceAsStream("/kafka/kafka-streams-version.properties")) {
      Properties properties = new Properties();
      // A shaded jar may have left the file out.
      if (file != null) {
        properties.load(file);
      }
      return properties.getProperty("version", "unknown version");
    } catch (IOException e) {
      return "unknown version";
    }
  }
}
