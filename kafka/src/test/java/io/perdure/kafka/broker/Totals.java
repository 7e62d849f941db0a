package io.perdure.kafka.broker;

import io.perdure.kafka.broker.Input.Event;
import io.perdure.kafka.broker.Topologies.Operation;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The last value of each aggregate, and for each joined pair how often it has appeared. */
final class Totals {
  /** A result that is not as expected. A null stands for one that is absent. */
  record Difference(String key, Long expected, Long actual) {
    boolean isExcess() {
      return expected != null && actual != null && actual > expected;
    }
  }

  private final Map<String, Long> values = new HashMap<>();

  /** Computes without Kafka what the first events of an input must give. */
  static Totals expected(Input input, long events, Set<Operation> operations) {
    Map<String, List<Event>> byKey = new HashMap<>();
    for (long number = 0; number < events; number++) {
      Event event = input.event(number);
      byKey.computeIfAbsent(event.key(), key -> new ArrayList<>()).add(event);
    }
    Totals totals = new Totals();
    for (List<Event> ofKey : byKey.values()) {
      ofKey.sort(Comparator.comparingLong(Event::timestamp));
      for (Operation operation : operations) {
        switch (operation) {
          case COUNT -> totals.add(operation.resultKey(ofKey.getFirst().key()), ofKey.size());
          case WINDOW -> totals.addWindows(ofKey);
          case JOIN -> totals.addPairs(ofKey);
          case SESSION -> totals.addSessions(ofKey);
        }
      }
    }
    return totals;
  }

  private void addWindows(List<Event> events) {
    for (Event event : events) {
      long start = event.timestamp() - event.timestamp() % Topologies.WINDOW.toMillis();
      add(Operation.WINDOW.resultKey(event.key(), start), event.value());
    }
  }

  private void addPairs(List<Event> events) {
    for (Event left : events) {
      for (Event right : events) {
        if (Topologies.isLeft(left.value())
            && !Topologies.isLeft(right.value())
            && Math.abs(left.timestamp() - right.timestamp())
                <= Topologies.JOIN_DISTANCE.toMillis()) {
          add(Operation.JOIN.resultKey(left.value(), right.value()), 1);
        }
      }
    }
  }

  private void addSessions(List<Event> events) {
    int first = 0;
    for (int next = 1; next <= events.size(); next++) {
      Event last = events.get(next - 1);
      if (next == events.size()
          || events.get(next).timestamp() - last.timestamp() > Topologies.SESSION_GAP.toMillis()) {
        long start = events.get(first).timestamp();
        long sum = events.subList(first, next).stream().mapToLong(Event::value).sum();
        add(Operation.SESSION.resultKey(last.key(), start, last.timestamp()), sum);
        first = next;
      }
    }
  }

  private void add(String key, long value) {
    values.merge(key, value, Long::sum);
  }

  /** Takes in a record of the output. One without a value withdraws a session that has grown. */
  void apply(ConsumerRecord<String, byte[]> result) {
    if (result.value() == null) {
      values.remove(result.key());
    } else if (Operation.JOIN.owns(result.key())) {
      add(result.key(), 1);
    } else {
      values.put(result.key(), ByteBuffer.wrap(result.value()).getLong());
    }
  }

  int size() {
    return values.size();
  }

  long count(Operation operation) {
    return values.keySet().stream().filter(operation::owns).count();
  }

  List<Difference> differencesFrom(Totals expected) {
    Stream<String> unexpected =
        values.keySet().stream().filter(key -> !expected.values.containsKey(key));
    return Stream.concat(expected.values.keySet().stream(), unexpected)
        .map(key -> new Difference(key, expected.values.get(key), values.get(key)))
        .filter(result -> !Objects.equals(result.expected(), result.actual()))
        .toList();
  }

  static void requireNone(List<Difference> differences) {
    if (!differences.isEmpty()) {
      throw new AssertionError(
          "%d results are wrong, among them %s"
              .formatted(differences.size(), differences.stream().limit(10).toList()));
    }
  }
}
