package io.perdure.tests.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Another JVM on the test class path. Closing kills it. */
public final class ChildJvm implements AutoCloseable {
  /** The exit status of a process that SIGKILL ended. */
  public static final int KILLED = 128 + 9;

  /** A child that is still there after this long counts as hung, and is killed. */
  private static final long PATIENCE_MINUTES = 30;

  private final Process process;
  private final BufferedReader output;
  private final Path errors;

  private ChildJvm(List<String> command) {
    try {
      this.errors = Files.createTempFile("perdure-child", ".log");
      this.process = new ProcessBuilder(command).redirectError(errors.toFile()).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    this.output = process.inputReader(UTF_8);
  }

  /** Runs a class's {@code main}. */
  public static ChildJvm start(Class<?> main, Object... arguments) {
    return start(command(List.of(), main, arguments));
  }

  /** Runs a {@link #command}, which the caller may have wrapped in another. */
  public static ChildJvm start(List<String> command) {
    return new ChildJvm(command);
  }

  /** The command line that runs a class's {@code main} in a JVM that starts quickly. */
  public static List<String> command(List<String> jvmOptions, Class<?> main, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.add("--enable-native-access=ALL-UNNAMED");
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=error");
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
    command.addAll(jvmOptions);
    command.add(main.getName());
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    return command;
  }

  /** For a child: halts it when its parent goes away, so that no test leaves a process behind. */
  public static void haltWithParent() {
    Thread.ofPlatform()
        .daemon()
        .start(
            () -> {
              try {
                System.in.readAllBytes();
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              } finally {
                Runtime.getRuntime().halt(1);
              }
            });
  }

  /** For a child: halts it when any of its threads throws. */
  public static void haltOnFailure() {
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> {
          failure.printStackTrace(System.err);
          Runtime.getRuntime().halt(1);
        });
  }

  public Process process() {
    return process;
  }

  /** Returns the next line of standard output, and fails if the child ends first. */
  public String readLine() {
    try {
      String line = output.readLine();
      if (line == null) {
        throw new AssertionError("the child ended with status " + waitFor() + ":\n" + errors());
      }
      return line;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the rest of standard output, and fails unless the child ends with status 0. */
  public List<String> finish() {
    List<String> lines = output.lines().toList();
    int status = waitFor();
    if (status != 0) {
      throw new AssertionError("the child ended with status " + status + ":\n" + errors());
    }
    return lines;
  }

  /** Waits until the child has brought something about, or has ended. */
  public void await(BooleanSupplier condition) {
    await(Duration.ofNanos(50_000), condition);
  }

  /** Likewise, with a pause between the looks. A long one costs less, and sees it later. */
  public void await(Duration pause, BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
    while (process.isAlive() && !condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("the child hangs");
      }
      LockSupport.parkNanos(pause.toNanos());
    }
  }

  /** Waits for the child to end, and returns its status. */
  public int waitFor() {
    return process.onExit().orTimeout(PATIENCE_MINUTES, TimeUnit.MINUTES).join().exitValue();
  }

  /** Sends SIGKILL and waits for the child to be gone. Fails if it had ended by itself. */
  public void kill() {
    // Unlike the process's own method, the handle's leaves the pipes open.
    process.toHandle().destroyForcibly();
    int status = waitFor();
    if (status != KILLED) {
      throw new AssertionError("the child had ended with status " + status + ":\n" + errors());
    }
  }

  /** What the child has written to standard error. */
  public String errors() {
    try {
      return new String(Files.readAllBytes(errors), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly();
    waitFor();
    try {
      Files.deleteIfExists(errors);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
