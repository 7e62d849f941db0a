package io.perdure.kafka.broker;

import java.time.Duration;
import java.util.Set;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.StreamJoined;
import org.apache.kafka.streams.kstream.TimeWindows;

/** What the application computes. The key of each result starts with the name of its operation. */
final class Topologies {
  static final Duration WINDOW = Duration.ofMinutes(1);
  static final Duration JOIN_DISTANCE = Duration.ofSeconds(10);
  static final Duration SESSION_GAP = Duration.ofSeconds(20);
  static final Duration GRACE = Duration.ofSeconds(10);
  static final String COUNT_STORE = "count";

  enum Operation {
    COUNT,
    WINDOW,
    JOIN,
    SESSION;

    String resultKey(Object... parts) {
      StringBuilder key = new StringBuilder(name());
      for (Object part : parts) {
        key.append('/').append(part);
      }
      return key.toString();
    }

    boolean owns(String resultKey) {
      return resultKey.startsWith(name());
    }

    Set<String> stores() {
      return switch (this) {
        case COUNT -> Set.of(COUNT_STORE);
        case WINDOW -> Set.of("window");
        case JOIN -> Set.of("join-this-join-store", "join-other-join-store");
        case SESSION -> Set.of("session");
      };
    }
  }

  private Topologies() {}

  static boolean isLeft(long value) {
    return value % 2 == 0;
  }

  static KStream<String, Long> results(Operation operation, KStream<String, Long> events) {
    return switch (operation) {
      case COUNT ->
          events
              .groupByKey()
              .count(Materialized.as(COUNT_STORE))
              .toStream((key, count) -> operation.resultKey(key));
      case WINDOW ->
          events
              .groupByKey()
              .windowedBy(TimeWindows.ofSizeAndGrace(WINDOW, GRACE))
              .reduce(Long::sum, Materialized.as("window"))
              .toStream((key, sum) -> operation.resultKey(key.key(), key.window().start()));
      case JOIN ->
          events
              .filter((key, value) -> isLeft(value))
              .join(
                  events.filterNot((key, value) -> isLeft(value)),
                  (Long left, Long right) -> operation.resultKey(left, right),
                  JoinWindows.ofTimeDifferenceAndGrace(JOIN_DISTANCE, GRACE),
                  StreamJoined.as("join"))
              .map((key, pair) -> KeyValue.pair(pair, 1L));
      case SESSION ->
          events
              .groupByKey()
              .windowedBy(SessionWindows.ofInactivityGapAndGrace(SESSION_GAP, GRACE))
              .reduce(Long::sum, Materialized.as("session"))
              .toStream(
                  (key, sum) ->
                      operation.resultKey(key.key(), key.window().start(), key.window().end()));
    };
  }
}
