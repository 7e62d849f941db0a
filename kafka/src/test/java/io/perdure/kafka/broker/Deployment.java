package io.perdure.kafka.broker;

import static java.util.stream.Collectors.joining;

import io.perdure.kafka.broker.Topologies.Operation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/** One {@link Application} on a broker: its topics, its settings and the folders of its members. */
record Deployment(
    Workspace workspace,
    Broker broker,
    String id,
    String input,
    Set<Operation> operations,
    List<String> jvmOptions,
    List<String> settings) {
  static final String EXACTLY_ONCE = "processing.guarantee=exactly_once_v2";
  static final String TRANSACTIONAL = "enable.transactional.statestores=true";
  static final String NO_CACHE = "statestore.cache.max.bytes=0";

  static String output(String id) {
    return id + "-output";
  }

  static TopicPartition countChangelog(String id, int partition) {
    return new TopicPartition(id + "-" + Topologies.COUNT_STORE + "-changelog", partition);
  }

  void create() throws Exception {
    broker.createTopic(output(id), 1);
  }

  /** Starts a static member: after a kill it gets its tasks back, unless it has been expelled. */
  Child start(String member) throws IOException {
    List<String> arguments = new ArrayList<>();
    arguments.add(input);
    arguments.add(operations.stream().sorted().map(Operation::name).collect(joining(",")));
    arguments.add("bootstrap.servers=" + broker.address());
    arguments.add("application.id=" + id);
    arguments.add("group.instance.id=" + member);
    arguments.add("state.dir=" + folder(member));
    arguments.addAll(settings);
    return workspace.start(id + "-" + member, jvmOptions, Application.class.getName(), arguments);
  }

  void expel(String member) throws Exception {
    // Kafka Streams appends the number of the thread.
    broker.expel(id, member + "-1");
  }

  Path folder(String member) {
    return workspace.path(id).resolve(member);
  }

  Path pool(String member, int partition, String store) {
    return folder(member).resolve(id).resolve("0_" + partition).resolve(store + ".pool");
  }

  /** Waits, while there is progress, until so many events are committed. Returns how many are. */
  long awaitCommitted(long events) throws Exception {
    long done = broker.consumed(id);
    while (done < events) {
      long before = done;
      workspace.await("a commit beyond event " + before, () -> broker.consumed(id) > before);
      done = broker.consumed(id);
    }
    return done;
  }

  /** Passes the output to an action, and returns the number of its records. */
  long readOutput(IsolationLevel isolation, Consumer<ConsumerRecord<String, byte[]>> action)
      throws Exception {
    long[] records = {0};
    broker.read(
        new TopicPartition(output(id), 0), 0, isolation, action.andThen(result -> records[0]++));
    return records[0];
  }

  void delete() throws Exception {
    broker.deleteTopics(id + "-");
    Utils.delete(workspace.path(id).toFile());
  }
}
