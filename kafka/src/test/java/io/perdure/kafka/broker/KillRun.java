package io.perdure.kafka.broker;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.kafka.broker.Topologies.Operation;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.apache.kafka.common.utils.Utils;

/** Two members of an application, which are killed while they work and then brought back. */
final class KillRun implements AutoCloseable {
  static final int PARTITIONS = 4;

  private static final List<String> MEMBERS = List.of("a", "b");
  private static final String UNCOMMITTED = "Kafka has not committed";
  private static final int HEADER_BYTES = 64 << 10;
  private static final int DAMAGED_BYTES = 256 << 10;

  /** What happens to a member between its kill and its return. */
  enum Fate {
    /** Nothing, so it goes on from its pools. */
    RESTART,
    /** It is started, and killed again as it restores. */
    SECOND_KILL,
    /** The other member takes over all its tasks, and has to give some back. */
    REBALANCE,
    EMPTY_FOLDER,
    DAMAGED_POOL
  }

  private final Deployment deployment;
  private final Workspace workspace;
  private final RandomGenerator random;
  private final Map<String, Child> processes = new HashMap<>();
  private final Map<String, Set<Integer>> partitions = new HashMap<>();
  private Path damaged;
  private int kills;
  private int movedTasks;

  KillRun(Deployment deployment, RandomGenerator random) throws Exception {
    this.deployment = deployment;
    this.workspace = deployment.workspace();
    this.random = random;
    for (String member : MEMBERS) {
      start(member);
    }
    awaitSharedWork();
  }

  /** Kills a random member at a random moment, and returns when both are at work again. */
  void kill(Fate fate) throws Exception {
    int index = random.nextInt(MEMBERS.size());
    String victim = MEMBERS.get(index);
    Child killed = processes.get(victim);
    boolean mustResume =
        fate == Fate.RESTART && deployment.settings().contains(Deployment.TRANSACTIONAL);
    if (mustResume) {
      workspace.await(
          "the stores to commit",
          () -> lastNumbers(Report.COMMITTED, killed).keySet().containsAll(partitions.get(victim)));
    }
    Thread.sleep(random.nextInt(1000));
    long now = System.nanoTime();
    workspace.await("the victim to work", () -> !workedOn(victim, now).isEmpty());
    Thread.sleep(random.nextInt(100));
    sigkill(victim);

    switch (fate) {
      case RESTART -> {}
      case SECOND_KILL -> killWhileRestoring(victim);
      case REBALANCE -> moveTasks(victim, MEMBERS.get(1 - index));
      case EMPTY_FOLDER -> Utils.delete(deployment.folder(victim).toFile());
      case DAMAGED_POOL -> damaged = damagePool(victim);
    }
    Child successor = start(victim);
    awaitSharedWork();
    if (mustResume) {
      checkResumed(killed, successor);
    } else if (fate == Fate.DAMAGED_POOL) {
      // Without transactional stores, a sound pool is given up too, but for another reason.
      assertThat(successor.rebuilds())
          .anyMatch(line -> line.contains(damaged.toString()) && !line.contains(UNCOMMITTED));
    }
  }

  private void killWhileRestoring(String member) throws Exception {
    Child process = start(member);
    workspace.await("restoring", () -> !Report.RESTORING.of(process).isEmpty());
    Thread.sleep(random.nextInt(300));
    sigkill(member);
  }

  private void moveTasks(String from, String to) throws Exception {
    deployment.expel(from);
    long now = System.nanoTime();
    workspace.await("the tasks to move", () -> workedOn(to, now).size() == PARTITIONS);
    movedTasks += partitions.get(from).size();
  }

  /** Overwrites part of a pool with noise: from its header on, or from its first entries on. */
  private Path damagePool(String member) throws IOException {
    List<Path> pools = pools(member);
    Path pool = pools.get(random.nextInt(pools.size()));
    assertThat(pool).isNotEmptyFile();
    try (RandomAccessFile file = new RandomAccessFile(pool.toFile(), "rw")) {
      file.seek(random.nextBoolean() ? 0 : HEADER_BYTES);
      byte[] noise = new byte[DAMAGED_BYTES];
      random.nextBytes(noise);
      file.write(noise);
    }
    return pool;
  }

  /** Totals would also be right if every kill cost the whole state. */
  private void checkResumed(Child killed, Child successor) {
    assertThat(successor.rebuilds()).as("the warnings about sound pools").isEmpty();
    Map<Integer, Long> committed = lastNumbers(Report.COMMITTED, killed);
    Map<Integer, Long> resumed = lastNumbers(Report.RESTORING, successor);
    assertThat(resumed).isNotEmpty();
    resumed.forEach(
        (partition, offset) ->
            assertThat(offset)
                .as("the offset at which restoring of partition %d began", partition)
                .isGreaterThan(committed.get(partition)));
  }

  private static Map<Integer, Long> lastNumbers(Report report, Child process) {
    return report.of(process).stream()
        .collect(toMap(Report.Entry::partition, Report.Entry::number, (earlier, later) -> later));
  }

  /** Waits until each member processes records of half the partitions, and has their pools. */
  private void awaitSharedWork() throws Exception {
    workspace.await(
        "both members to work",
        () -> {
          long recently = System.nanoTime() - 500_000_000;
          Set<Integer> all = new HashSet<>();
          for (String member : MEMBERS) {
            partitions.put(member, workedOn(member, recently));
            all.addAll(partitions.get(member));
          }
          return all.size() == PARTITIONS
              && partitions.values().stream().allMatch(some -> some.size() == PARTITIONS / 2);
        });
    for (String member : MEMBERS) {
      pools(member).forEach(pool -> assertThat(pool).isNotEmptyFile());
    }
  }

  private List<Path> pools(String member) {
    return deployment.operations().stream()
        .map(Operation::stores)
        .flatMap(Set::stream)
        .flatMap(
            store -> partitions.get(member).stream().map(n -> deployment.pool(member, n, store)))
        .sorted()
        .toList();
  }

  private Set<Integer> workedOn(String member, long since) {
    return Report.WORKING.of(processes.get(member)).stream()
        .filter(entry -> entry.time() - since > 0)
        .map(Report.Entry::partition)
        .collect(toSet());
  }

  private Child start(String member) throws IOException {
    processes.put(member, deployment.start(member));
    return processes.get(member);
  }

  private void sigkill(String member) {
    processes.get(member).checkAliveOrKilled();
    processes.get(member).close();
    kills++;
  }

  @Override
  public void close() {
    processes.values().forEach(Child::close);
  }

  @Override
  public String toString() {
    return "%d kills, %d tasks moved".formatted(kills, movedTasks);
  }
}
