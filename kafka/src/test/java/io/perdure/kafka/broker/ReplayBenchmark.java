package io.perdure.kafka.broker;

import io.perdure.kafka.broker.Report.Entry;
import io.perdure.kafka.broker.Topologies.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.kafka.common.IsolationLevel;

/**
 * What a restart after SIGKILL costs a count of many keys, under exactly-once with transactional
 * stores. There is one partition and no record cache, so each update is one changelog record.
 *
 * <p>Kafka commits a transaction first and the store after it, so a kill between the two replays
 * that transaction whatever the store. Hence the replay is also given in transactions.
 */
final class ReplayBenchmark {
  private static final Set<Operation> OPERATIONS = Set.of(Operation.COUNT);
  private static final List<String> JVM_OPTIONS = List.of("-Xms2g", "-Xmx2g");
  private static final int MOST_MILLIS_TO_KILL = 10_000;

  private final Workspace workspace;
  private final Broker broker;
  private final String title;
  private final Deployment deployment;
  private final SplittableRandom random = new SplittableRandom(1);
  private final Sample replayed = new Sample();
  private final Sample secondsRestoring = new Sample();
  private final Sample secondsToFirstRecord = new Sample();

  private ReplayBenchmark(Workspace workspace, Broker broker, Stores stores, boolean check) {
    this.workspace = workspace;
    this.broker = broker;
    this.title = check ? stores.toString() : stores + "-unchecked";
    List<String> settings =
        List.of(
            stores.setting(),
            "perdure.check=" + check,
            Deployment.EXACTLY_ONCE,
            Deployment.TRANSACTIONAL,
            Deployment.NO_CACHE);
    deployment =
        new Deployment(
            workspace, broker, title, title + "-input", OPERATIONS, JVM_OPTIONS, settings);
  }

  public static void main(String[] arguments) throws Exception {
    Map<String, Integer> options =
        Options.parse(arguments, Map.of("--keys", 5_000_000, "--kills", 5, "--rate", 10_000));
    Workspace workspace = new Workspace();
    Broker broker = new Broker(workspace);
    System.out.printf(
        "%,d keys, %,d updates a second%n", options.get("--keys"), options.get("--rate"));
    System.out.println(
        "| stores | last offset seen committed by the store | records in that commit | restoring"
            + " began at | records replayed | transactions replayed | seconds restoring | seconds"
            + " to the first record |");
    System.out.println("|" + " --- |".repeat(8));
    List<String> summaries = new ArrayList<>();
    for (ReplayBenchmark benchmark :
        List.of(
            new ReplayBenchmark(workspace, broker, Stores.PERDURE, true),
            new ReplayBenchmark(workspace, broker, Stores.PERDURE, false),
            new ReplayBenchmark(workspace, broker, Stores.ROCKSDB, true))) {
      benchmark.run(options.get("--keys"), options.get("--kills"), options.get("--rate"));
      summaries.add(benchmark.summary());
    }
    System.out.printf("%nmedian (range) of %d kills%n", options.get("--kills"));
    summaries.forEach(System.out::println);
    workspace.succeed();
  }

  private void run(int keys, int kills, int rate) throws Exception {
    broker.createTopic(deployment.input(), 1);
    deployment.create();
    Input input = new Input(1, keys, 1, rate);
    Feed feed = new Feed(broker, deployment.input(), input);
    feed.sendUpTo(keys);
    Child process = deployment.start("a");
    awaitWork(process);
    deployment.awaitCommitted(keys);
    feed.flow(rate);
    for (int kill = 0; kill < kills; kill++) {
      // Transactions are larger while a process catches up.
      workspace.await(
          "the process to catch up", () -> feed.sent() - broker.consumed(deployment.id()) < rate);
      Thread.sleep(1000 + random.nextInt(MOST_MILLIS_TO_KILL));
      process = killAndRestart(process);
    }
    long events = feed.finish();
    deployment.awaitCommitted(events);
    Totals actual = new Totals();
    deployment.readOutput(IsolationLevel.READ_COMMITTED, actual::apply);
    process.close();
    Totals.requireNone(actual.differencesFrom(Totals.expected(input, events, OPERATIONS)));
    deployment.delete();
  }

  private Child killAndRestart(Child killed) throws Exception {
    killed.close();
    Child process = deployment.start("a");
    Entry first = awaitWork(process);
    Entry start = Report.RESTORING.of(process).getFirst();
    Entry end = Report.RESTORED.of(process).getFirst();
    List<Entry> commits = Report.COMMITTED.of(killed).reversed();
    long committed = commits.getFirst().number();
    // The marker between two transactions takes an offset.
    long commitSize = committed - commits.get(1).number() - 1;
    long from = start.number();
    long records = end.number();
    double restoring = (end.time() - start.time()) / 1e9;
    double toFirstRecord = (first.time() - process.startTime()) / 1e9;
    replayed.add((double) records);
    secondsRestoring.add(restoring);
    secondsToFirstRecord.add(toFirstRecord);

    System.out.printf(
        "| %s | %,d | %,d | %,d | %,d | %,d | %.2f | %.2f |%n",
        title,
        committed,
        commitSize,
        from,
        records,
        transactions(from, records),
        restoring,
        toFirstRecord);
    return process;
  }

  /**
   * Counts the transactions in a stretch of the changelog, by the gaps that their markers leave.
   */
  private long transactions(long from, long records) throws Exception {
    List<Long> offsets = new ArrayList<>();
    broker.read(
        Deployment.countChangelog(deployment.id(), 0),
        from,
        IsolationLevel.READ_COMMITTED,
        update -> offsets.add(update.offset()));
    return IntStream.range(0, Math.toIntExact(records))
        .filter(at -> at == 0 || offsets.get(at) != offsets.get(at - 1) + 1)
        .count();
  }

  private Entry awaitWork(Child process) throws Exception {
    workspace.await("the first record", () -> !Report.WORKING.of(process).isEmpty());
    return Report.WORKING.of(process).getFirst();
  }

  private String summary() {
    return "%s: %s records replayed in %s s, first record after %s s"
        .formatted(
            title,
            replayed.summary("%,.0f"),
            secondsRestoring.summary("%.2f"),
            secondsToFirstRecord.summary("%.2f"));
  }
}
