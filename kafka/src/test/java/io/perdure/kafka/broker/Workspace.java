package io.perdure.kafka.broker;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.common.utils.Utils;

/**
 * A temporary folder, and the processes that work in it. When this JVM exits, they are killed and
 * their data is deleted. Their logs stay unless the run has succeeded.
 */
final class Workspace {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final Path root = Files.createTempDirectory("kafka-run");
  private final Path data = Files.createDirectory(root.resolve("data"));
  private final List<Child> children = new CopyOnWriteArrayList<>();
  private boolean succeeded;
  private boolean ended;

  Workspace() throws IOException {
    Runtime.getRuntime().addShutdownHook(new Thread(this::end));
  }

  Path path(String name) {
    return data.resolve(name);
  }

  synchronized Child start(
      String name, List<String> jvmOptions, String mainClass, List<String> arguments)
      throws IOException {
    if (ended) {
      throw new IllegalStateException("the run has been stopped");
    }
    List<String> options = new ArrayList<>(jvmOptions);
    // A killed JVM leaves behind the native libraries that it has unpacked, and its counters.
    options.addAll(List.of("-Djava.io.tmpdir=" + data, "-XX:-UsePerfData"));
    Path log = root.resolve("%03d-%s.log".formatted(children.size(), name));
    children.add(new Child(log, options, mainClass, arguments));
    return children.getLast();
  }

  /** Waits for a condition, and fails if that takes too long or a process ends by itself. */
  void await(String what, Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      children.forEach(Child::checkAliveOrKilled);
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new AssertionError("waited %d s for %s".formatted(PATIENCE.toSeconds(), what));
      }
      Thread.sleep(50);
    }
  }

  synchronized void succeed() {
    succeeded = true;
  }

  private synchronized void end() {
    ended = true;
    children.reversed().forEach(Child::close);
    try {
      Utils.delete((succeeded ? root : data).toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (!succeeded) {
      System.err.println("the logs are in " + root);
    }
  }
}
