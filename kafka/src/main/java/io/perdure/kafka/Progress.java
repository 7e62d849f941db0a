package io.perdure.kafka;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.query.Position;

/**
 * How far a store has got, which a commit saves with its rows. In the pool it is a map of these
 * names to numbers:
 *
 * <pre>
 *   offset PARTITION TOPIC     position PARTITION TOPIC     time     sequence
 * </pre>
 */
final class Progress {
  /** The changelog offsets that the rows have reached. */
  final Map<TopicPartition, Long> offsets = new HashMap<>();

  /** The input that the rows reflect, for interactive queries. */
  final Position position = Position.emptyPosition();

  /** The latest start of a window or end of a session. Queries read it without a lock. */
  volatile long streamTime;

  /** The last number that was given to a duplicate. */
  long sequence;

  Progress(Map<String, Long> saved) {
    streamTime = saved.getOrDefault("time", -1L);
    sequence = saved.getOrDefault("sequence", -1L);
    saved.forEach(
        (name, number) -> {
          String[] words = name.split(" ", 3);
          if (words[0].equals("offset")) {
            offsets.put(new TopicPartition(words[2], Integer.parseInt(words[1])), number);
          } else if (words[0].equals("position")) {
            position.withComponent(words[2], Integer.parseInt(words[1]), number);
          }
        });
  }

  /** Takes the offsets of a commit, where an empty map clears them all and a null value one. */
  void advance(Map<TopicPartition, Long> committed) {
    if (committed.isEmpty()) {
      offsets.clear();
    }
    committed.forEach((partition, offset) -> offsets.compute(partition, (same, old) -> offset));
    offsets.values().forEach(offset -> sequence = Math.max(sequence, offset));
  }

  Progress copy() {
    return new Progress(toMap());
  }

  Map<String, Long> toMap() {
    Map<String, Long> map = new HashMap<>(Map.of("time", streamTime, "sequence", sequence));
    offsets.forEach((at, offset) -> map.put("offset " + at.partition() + " " + at.topic(), offset));
    for (String topic : position.getTopics()) {
      position
          .getPartitionPositions(topic)
          .forEach((partition, offset) -> map.put("position " + partition + " " + topic, offset));
    }
    return map;
  }
}
