package io.perdure.kafka.broker;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.kafka.broker.Topologies.Operation;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.IsolationLevel;

/**
 * Records a second through a count, a windowed sum and a join, under exactly-once. A trial is a new
 * process with empty stores and one stream thread. The first quarter of the records warms it up.
 * The rest is timed up to its commit, and then the whole output is checked.
 */
final class TopologyBenchmark {
  private static final String INPUT = "input";
  private static final int PARTITIONS = 2;
  private static final int EVENTS_PER_SECOND_OF_EVENT_TIME = 10_000;
  private static final Set<Operation> OPERATIONS =
      EnumSet.of(Operation.COUNT, Operation.WINDOW, Operation.JOIN);
  private static final List<String> JVM_OPTIONS = List.of("-Xms2g", "-Xmx2g");

  private final Workspace workspace = new Workspace();
  private final Broker broker = new Broker(workspace);
  private final int records;
  private final Totals expected;
  private int trials;

  private TopologyBenchmark(int records, int keys) throws Exception {
    this.records = records;
    Input input = new Input(1, keys, 1, EVENTS_PER_SECOND_OF_EVENT_TIME);
    broker.createTopic(INPUT, PARTITIONS);
    Feed feed = new Feed(broker, INPUT, input);
    feed.sendUpTo(records);
    expected = Totals.expected(input, feed.finish(), OPERATIONS);
  }

  public static void main(String[] arguments) throws Exception {
    Map<String, Integer> options =
        Options.parse(arguments, Map.of("--rounds", 3, "--records", 400_000, "--keys", 300_000));
    var benchmark = new TopologyBenchmark(options.get("--records"), options.get("--keys"));
    System.out.printf(
        "%,d records give %,d counts, %,d windows and %,d joined pairs%n",
        benchmark.records,
        benchmark.expected.count(Operation.COUNT),
        benchmark.expected.count(Operation.WINDOW),
        benchmark.expected.count(Operation.JOIN));
    System.out.printf("records a second: median (range) of %d rounds%n", options.get("--rounds"));
    benchmark.compare(true, options.get("--rounds"));
    benchmark.compare(false, options.get("--rounds"));
    benchmark.workspace.succeed();
  }

  private void compare(boolean transactional, int rounds) throws Exception {
    Map<Stores, Sample> rates = Map.of(Stores.PERDURE, new Sample(), Stores.ROCKSDB, new Sample());
    List<Stores> order = List.of(Stores.values());
    for (int round = 1; round <= rounds; round++) {
      for (Stores stores : order) {
        double rate = trial(stores, transactional);
        System.err.printf("  round %d, %s: %,.0f%n", round, stores, rate);
        rates.get(stores).add(rate);
      }
      order = order.reversed();
    }
    System.out.printf(
        "transactional stores %s: Perdure %s, RocksDB %s, ratio %.2f%n",
        transactional ? "on" : "off",
        rates.get(Stores.PERDURE).summary("%,.0f"),
        rates.get(Stores.ROCKSDB).summary("%,.0f"),
        rates.get(Stores.PERDURE).median() / rates.get(Stores.ROCKSDB).median());
  }

  private double trial(Stores stores, boolean transactional) throws Exception {
    List<String> settings = new ArrayList<>(List.of(stores.setting(), Deployment.EXACTLY_ONCE));
    if (transactional) {
      settings.add(Deployment.TRANSACTIONAL);
    }
    trials++;
    var deployment =
        new Deployment(
            workspace, broker, "trial" + trials, INPUT, OPERATIONS, JVM_OPTIONS, settings);
    deployment.create();
    double rate;
    Totals actual = new Totals();
    try (Child process = deployment.start("a")) {
      workspace.await("the first record", () -> !Report.WORKING.of(process).isEmpty());
      long timed = records - deployment.awaitCommitted(records / 4);
      long start = System.nanoTime();
      assertThat(timed).as("the records that are left after warming up").isPositive();
      deployment.awaitCommitted(records);
      rate = timed * 1e9 / (System.nanoTime() - start);
      deployment.readOutput(IsolationLevel.READ_COMMITTED, actual::apply);
    }
    Totals.requireNone(actual.differencesFrom(expected));
    deployment.delete();
    return rate;
  }
}
