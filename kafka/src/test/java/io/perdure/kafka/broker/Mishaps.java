package io.perdure.kafka.broker;

import static io.perdure.kafka.broker.Deployment.EXACTLY_ONCE;
import static io.perdure.kafka.broker.Deployment.NO_CACHE;
import static io.perdure.kafka.broker.Deployment.TRANSACTIONAL;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.kafka.broker.Topologies.Operation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Failures that random kills do not bring about, each under a count with transactional stores. */
final class Mishaps {
  private static final Set<Operation> COUNT = Set.of(Operation.COUNT);
  private static final Input INPUT = new Input(1, 100, 1, 100);

  private final Workspace workspace;
  private final Broker broker;
  private final String id;
  private final Feed feed;

  Mishaps(Workspace workspace, Broker broker, String id) throws Exception {
    this.workspace = workspace;
    this.broker = broker;
    this.id = id;
    broker.createTopic(deployment().input(), 1);
    deployment().create();
    feed = new Feed(broker, deployment().input(), INPUT);
  }

  /** Kafka commits the stores of a process that shuts down, even if its transaction has failed. */
  void failLastCommit() throws Exception {
    processUpTo(1000);
    Deployment slow =
        deployment("commit.interval.ms=600000", "producer.transaction.timeout.ms=600000");
    Child process = slow.start("a");
    feed.sendUpTo(1500);
    workspace.await("work", () -> !Report.WORKING.of(process).isEmpty());
    feed.sendUpTo(2000);
    workspace.await("the output", () -> slow.readOutput(READ_UNCOMMITTED, result -> {}) == 2000);
    broker.fenceProducers(id);
    process.shutDown();
    assertThat(broker.consumed(id)).as("the committed events").isLessThan(2000);

    assertThat(processUpTo(3000).rebuilds()).isEmpty();
    finish("a transaction that failed at shutdown");
  }

  /** The check at opening is off, so it is Kafka's restoring thread that meets the damage. */
  void restoreOverDamage() throws Exception {
    processUpTo(1000);
    Path pool = deployment().pool("a", 0, Topologies.COUNT_STORE);
    String earlier = Files.readString(pool, ISO_8859_1);
    processUpTo(2000);
    Files.writeString(pool, earlier.replace("key-77", "key-!!"), ISO_8859_1);

    assertThat(processUpTo(3000).rebuilds()).singleElement().asString().contains("checksum");
    finish("damage that restoring met");
  }

  private Child processUpTo(int events) throws Exception {
    feed.sendUpTo(events);
    Child process = deployment().start("a");
    deployment().awaitCommitted(events);
    process.shutDown();
    return process;
  }

  private void finish(String mishap) throws Exception {
    Totals actual = new Totals();
    deployment().readOutput(READ_COMMITTED, actual::apply);
    Totals.requireNone(actual.differencesFrom(Totals.expected(INPUT, feed.finish(), COUNT)));
    deployment().delete();
    System.out.println(id + ": exact after " + mishap);
  }

  private Deployment deployment(String... more) {
    List<String> settings = new ArrayList<>(List.of(more));
    settings.addAll(List.of(Stores.PERDURE.setting(), "perdure.check=false"));
    settings.addAll(List.of(EXACTLY_ONCE, TRANSACTIONAL, NO_CACHE));
    return new Deployment(workspace, broker, id, id + "-input", COUNT, Child.QUICK_START, settings);
  }
}
