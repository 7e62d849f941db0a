package io.perdure.kafka.broker;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.kafka.example.Visits;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Runs the example of the manual twice, as the manual does. */
final class ExampleRun {
  private ExampleRun() {}

  static void run(Workspace workspace, Broker broker) throws Exception {
    broker.createTopic("visits", 1);
    Path state = workspace.path("state");
    try (var producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", broker.address()),
            new StringSerializer(),
            new StringSerializer())) {
      for (String total : List.of("1", "2")) {
        producer.send(new ProducerRecord<>("visits", "ada", "/home")).get();
        Child process =
            workspace.start(
                "example",
                Child.QUICK_START,
                Visits.class.getName(),
                List.of(broker.address(), state.toString()));
        workspace.await("a count", () -> !process.lines("visits of ada: ").isEmpty());
        process.shutDown();
        assertThat(process.lines("visits of ada: ")).map(Child.Line::text).containsExactly(total);
        assertThat(state.resolve("visits/0_0")).isDirectoryContaining("glob:**.pool");
        // Else the next run would wait for the session of this one to end.
        broker.expelAll("visits");
      }
    }
    System.out.println("example: it counts on after a restart");
  }
}
