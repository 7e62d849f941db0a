package io.perdure.kafka.broker;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/** A JVM that runs a main class, and cannot outlive this one. What it prints is kept and logged. */
final class Child implements AutoCloseable {
  /** What followed a prefix in a line, and the {@link System#nanoTime} at which the line came. */
  record Line(long time, String text) {}

  /** Most of a short life is its start, which the optimizing compiler only slows. */
  static final List<String> QUICK_START =
      List.of("-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  private final long startTime = System.nanoTime();
  private final Queue<Line> lines = new ConcurrentLinkedQueue<>();
  private final Path log;
  private final Process process;
  private final Thread reader;
  private volatile boolean killed;

  Child(Path log, List<String> jvmOptions, String mainClass, List<String> arguments)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(jvmOptions);
    command.addAll(List.of("--enable-native-access=ALL-UNNAMED", "-Dconsole.level=info"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(Child.class.getName(), mainClass));
    command.addAll(arguments);
    this.log = log;
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    reader = Thread.ofPlatform().daemon().start(this::readLines);
  }

  /** Runs in the child. Its standard input ends when the parent does, even by SIGKILL. */
  public static void main(String[] arguments) throws ReflectiveOperationException {
    Thread.ofPlatform().daemon().start(Child::haltAtEndOfInput);
    var main = Class.forName(arguments[0]).getMethod("main", String[].class);
    main.invoke(null, (Object) Arrays.copyOfRange(arguments, 1, arguments.length));
  }

  private static void haltAtEndOfInput() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }

  private void readLines() {
    try (BufferedReader in = process.inputReader();
        PrintStream out = new PrintStream(log.toFile(), StandardCharsets.UTF_8)) {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        lines.add(new Line(System.nanoTime(), line));
        out.println(line);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  List<Line> lines(String prefix) {
    return lines.stream()
        .filter(line -> line.text().startsWith(prefix))
        .map(line -> new Line(line.time(), line.text().substring(prefix.length())))
        .toList();
  }

  /** The warnings in which it has said that a store is rebuilt. */
  List<String> rebuilds() {
    return lines.stream()
        .map(Line::text)
        .filter(line -> line.contains(" WARN ") && line.contains("rebuilt from its changelog"))
        .toList();
  }

  long startTime() {
    return startTime;
  }

  long pid() {
    return process.pid();
  }

  void checkAliveOrKilled() {
    if (!process.isAlive() && !killed) {
      throw new AssertionError("a process has ended by itself: see " + log);
    }
  }

  void awaitSuccess() throws InterruptedException {
    if (process.waitFor() != 0) {
      throw new AssertionError("a process has failed: see " + log);
    }
    close();
  }

  /** Sends SIGTERM, and waits for the process to end. */
  void shutDown() throws InterruptedException {
    checkAliveOrKilled();
    killed = true;
    process.toHandle().destroy();
    if (!process.waitFor(2, TimeUnit.MINUTES)) {
      throw new AssertionError("a process does not shut down: see " + log);
    }
    close();
  }

  /** Sends SIGKILL, and returns when the process is gone and its last line has been read. */
  @Override
  public void close() {
    killed = true;
    // Process.destroyForcibly would also close the pipe, with lines still in it.
    process.toHandle().destroyForcibly();
    process.onExit().join();
    try {
      reader.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
