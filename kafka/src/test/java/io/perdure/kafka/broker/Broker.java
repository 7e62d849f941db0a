package io.perdure.kafka.broker;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberToRemove;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** A Kafka broker that is its own controller, in a child process that listens only on loopback. */
final class Broker {
  private static final String HOST = "127.0.0.1";

  /** The optimizing compiler would take more processor time from the applications than it saves. */
  private static final List<String> JVM_OPTIONS =
      List.of("-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  private final Workspace workspace;
  private final String address;
  private final Admin admin;

  Broker(Workspace workspace) throws Exception {
    this.workspace = workspace;
    List<InetSocketAddress> sockets = twoFreeSockets();
    address = HOST + ":" + sockets.getFirst().getPort();
    String controller = HOST + ":" + sockets.getLast().getPort();
    String settings = settings(address, controller, workspace.path("broker"));
    String file = Files.writeString(workspace.path("broker.properties"), settings).toString();

    List<String> format = List.of("format", "--cluster-id=" + Uuid.randomUuid(), "--config", file);
    workspace.start("format", JVM_OPTIONS, "kafka.tools.StorageTool", format).awaitSuccess();
    Child process = workspace.start("broker", JVM_OPTIONS, "kafka.Kafka", List.of(file));
    workspace.await(
        "the broker to listen", () -> ListeningSockets.of(process.pid()).size() >= sockets.size());
    admin = Admin.create(Map.of("bootstrap.servers", address));
    workspace.await("the broker to answer", () -> !admin.describeCluster().nodes().get().isEmpty());
    assertThat(ListeningSockets.of(process.pid()))
        .as("the addresses on which the broker listens")
        .hasSameElementsAs(sockets);
  }

  private static String settings(String address, String controller, Path data) {
    return """
    process.roles=broker,controller
    node.id=1
    listeners=PLAINTEXT://%1$s,CONTROLLER://%2$s
    advertised.listeners=PLAINTEXT://%1$s,CONTROLLER://%2$s
    controller.listener.names=CONTROLLER
    controller.quorum.voters=1@%2$s
    log.dirs=%3$s
    auto.create.topics.enable=false
    offsets.topic.num.partitions=1
    offsets.topic.replication.factor=1
    transaction.state.log.num.partitions=1
    transaction.state.log.replication.factor=1
    transaction.state.log.min.isr=1
    share.coordinator.state.topic.replication.factor=1
    share.coordinator.state.topic.min.isr=1
    group.initial.rebalance.delay.ms=0
    transaction.abort.timed.out.transaction.cleanup.interval.ms=250
    log.segment.delete.delay.ms=0
    """
        .formatted(address, controller, data);
  }

  private static List<InetSocketAddress> twoFreeSockets() throws IOException {
    InetAddress host = InetAddress.getAllByName(HOST)[0];
    try (ServerSocket first = new ServerSocket(0, 1, host);
        ServerSocket second = new ServerSocket(0, 1, host)) {
      return List.of(
          new InetSocketAddress(host, first.getLocalPort()),
          new InetSocketAddress(host, second.getLocalPort()));
    }
  }

  String address() {
    return address;
  }

  void createTopic(String topic, int partitions) throws Exception {
    admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all().get();
    workspace.await(topic + " to exist", () -> admin.listTopics().names().get().contains(topic));
  }

  void deleteTopics(String prefix) throws Exception {
    var topics = admin.listTopics().names().get().stream().filter(name -> name.startsWith(prefix));
    admin.deleteTopics(topics.toList()).all().get();
  }

  /** Does at once what the end of a static member's session would do. */
  void expel(String group, String member) throws Exception {
    var options = new RemoveMembersFromConsumerGroupOptions(List.of(new MemberToRemove(member)));
    admin.removeMembersFromConsumerGroup(group, options).all().get();
  }

  void expelAll(String group) throws Exception {
    if (!admin.describeConsumerGroups(List.of(group)).all().get().get(group).members().isEmpty()) {
      var everyone = new RemoveMembersFromConsumerGroupOptions();
      admin.removeMembersFromConsumerGroup(group, everyone).all().get();
    }
  }

  /** Aborts the open transactions of an application, whose producers then cannot commit. */
  void fenceProducers(String application) throws Exception {
    var ids =
        admin.listTransactions().all().get().stream().map(TransactionListing::transactionalId);
    admin.fenceProducers(ids.filter(id -> id.startsWith(application)).toList()).all().get();
  }

  /** Returns the sum of the offsets that a group has committed. */
  long consumed(String group) throws Exception {
    return admin
        .listConsumerGroupOffsets(group)
        .partitionsToOffsetAndMetadata()
        .get()
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  /** Reads a partition from an offset to its present end, waiting for open transactions. */
  void read(
      TopicPartition partition,
      long from,
      IsolationLevel isolation,
      Consumer<ConsumerRecord<String, byte[]>> action)
      throws Exception {
    var ends = admin.listOffsets(Map.of(partition, OffsetSpec.latest()));
    long end = ends.partitionResult(partition).get().offset();
    Map<String, Object> settings = new HashMap<>();
    settings.put("bootstrap.servers", address);
    settings.put("isolation.level", isolation.toString());
    settings.put("fetch.max.wait.ms", 50);
    try (var consumer =
        new KafkaConsumer<>(settings, new StringDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(List.of(partition));
      consumer.seek(partition, from);
      while (consumer.position(partition) < end) {
        long before = consumer.position(partition);
        workspace.await(
            "the records of " + partition,
            () -> {
              consumer.poll(Duration.ofMillis(100)).forEach(action);
              return consumer.position(partition) > before;
            });
      }
    }
  }
}
