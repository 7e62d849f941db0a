package io.perdure.kafka.broker;

import static io.perdure.kafka.broker.Deployment.EXACTLY_ONCE;
import static io.perdure.kafka.broker.Deployment.NO_CACHE;
import static io.perdure.kafka.broker.Deployment.TRANSACTIONAL;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.kafka.broker.KillRun.Fate;
import io.perdure.kafka.broker.Topologies.Operation;
import io.perdure.kafka.broker.Totals.Difference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.apache.kafka.common.IsolationLevel;

/**
 * What {@code scripts/test-kafka} runs, which is mostly a {@link KillRun} for each group of
 * settings.
 */
final class KillScenarios {
  private static final int EVENTS_PER_SECOND = 600;
  private static final int BURST_LENGTH = 4;

  private static final List<String> SETTINGS =
      List.of(
          Stores.PERDURE.setting(),
          // Output reaches the broker well before its commit, so most kills leave some to abort.
          "commit.interval.ms=250",
          "producer.linger.ms=25",
          // Tasks move at once and evenly, and a dead member's transaction soon ends.
          "heartbeat.interval.ms=200",
          "restore.consumer.fetch.max.wait.ms=50",
          "acceptable.recovery.lag=" + Long.MAX_VALUE,
          "transaction.timeout.ms=3000");

  private final Workspace workspace = new Workspace();
  private final Broker broker = new Broker(workspace);
  private final SplittableRandom seeds;
  private final int kills;

  private KillScenarios(int kills, long seed) throws Exception {
    this.kills = kills;
    this.seeds = new SplittableRandom(seed);
  }

  /** Takes the number of kills in each exactly-once scenario, and a seed. */
  public static void main(String[] arguments) throws Exception {
    System.err.println("test-kafka: seed " + arguments[1]);
    var scenarios = new KillScenarios(Integer.parseInt(arguments[0]), Long.parseLong(arguments[1]));
    ExampleRun.run(scenarios.workspace, scenarios.broker);
    new Mishaps(scenarios.workspace, scenarios.broker, "fenced").failLastCommit();
    new Mishaps(scenarios.workspace, scenarios.broker, "damaged").restoreOverDamage();
    scenarios.exactlyOnce("transactional", TRANSACTIONAL, NO_CACHE);
    scenarios.exactlyOnce("transactional-cache-standby", TRANSACTIONAL, "num.standby.replicas=1");
    scenarios.exactlyOnce("plain", NO_CACHE);
    scenarios.exactlyOnce("plain-cache-buffered", "perdure.durability=buffered");
    scenarios.atLeastOnce();
    scenarios.workspace.succeed();
  }

  private void exactlyOnce(String name, String... settings) throws Exception {
    SplittableRandom random = seeds.split();
    List<Fate> fates = new ArrayList<>(List.of(Fate.values()));
    while (fates.size() < kills) {
      fates.add(fates.get(random.nextInt(Fate.values().length)));
    }
    Collections.shuffle(fates, random);
    List<String> all = new ArrayList<>(List.of(settings));
    all.add(EXACTLY_ONCE);
    // A key returns about once in a session's gap, and windows expire within real seconds.
    Input input = new Input(random.nextLong(), 400, BURST_LENGTH, 20);
    Deployment deployment = deploy(name, EnumSet.allOf(Operation.class), all);
    Outcome outcome = run(deployment, input, fates, random);

    Totals.requireNone(outcome.differences());
    assertThat(outcome.abortedRecords()).as("records in transactions that were cut").isPositive();
    System.out.printf(
        "%s: exact after %s, %d records aborted%n",
        name, outcome.summary(), outcome.abortedRecords());
  }

  /**
   * Kafka itself can lose part of a total here: when an event comes again after its window has
   * expired, or when a kill falls between removing a session and storing the merged one. So the
   * events' time passes slowly, and there are no sessions.
   */
  private void atLeastOnce() throws Exception {
    SplittableRandom random = seeds.split();
    Input input = new Input(random.nextLong(), 2000, BURST_LENGTH, 2000);
    Deployment deployment =
        deploy(
            "at-least-once",
            EnumSet.complementOf(EnumSet.of(Operation.SESSION)),
            List.of(NO_CACHE, "commit.interval.ms=1000"));
    Outcome outcome =
        run(deployment, input, List.of(Fate.RESTART, Fate.REBALANCE, Fate.RESTART), random);

    Totals.requireNone(outcome.differences().stream().filter(wrong -> !wrong.isExcess()).toList());
    System.out.printf("at-least-once: nothing lost after %s%n", outcome.summary());
    assertThat(outcome.differences()).as("what the exact check finds in the control").isNotEmpty();
    System.out.printf(
        "control: the exact check finds %d results of at-least-once too high%n",
        outcome.differences().size());
  }

  private Deployment deploy(String id, Set<Operation> operations, List<String> settings)
      throws Exception {
    List<String> all = new ArrayList<>(SETTINGS);
    all.addAll(settings);
    var deployment =
        new Deployment(workspace, broker, id, id + "-input", operations, Child.QUICK_START, all);
    broker.createTopic(deployment.input(), KillRun.PARTITIONS);
    deployment.create();
    return deployment;
  }

  private record Outcome(List<Difference> differences, long abortedRecords, String summary) {}

  private Outcome run(Deployment deployment, Input input, List<Fate> fates, SplittableRandom random)
      throws Exception {
    long start = System.nanoTime();
    Feed feed = new Feed(broker, deployment.input(), input);
    feed.flow(EVENTS_PER_SECOND);
    Outcome outcome;
    try (KillRun run = new KillRun(deployment, random)) {
      for (Fate fate : fates) {
        try {
          run.kill(fate);
        } catch (AssertionError e) {
          throw new AssertionError("in %s, %s after %s".formatted(deployment.id(), fate, run), e);
        }
      }
      long events = feed.finish();
      deployment.awaitCommitted(events);
      Totals actual = new Totals();
      long committed = deployment.readOutput(IsolationLevel.READ_COMMITTED, actual::apply);
      long written = deployment.readOutput(IsolationLevel.READ_UNCOMMITTED, result -> {});
      Totals expected = Totals.expected(input, events, deployment.operations());
      for (Operation operation : deployment.operations()) {
        assertThat(expected.count(operation)).as("results of %s", operation).isPositive();
      }
      String summary =
          "%s, %d events, %d results, %.0f s"
              .formatted(run, events, expected.size(), (System.nanoTime() - start) / 1e9);
      outcome = new Outcome(actual.differencesFrom(expected), written - committed, summary);
    }
    deployment.delete();
    return outcome;
  }
}
