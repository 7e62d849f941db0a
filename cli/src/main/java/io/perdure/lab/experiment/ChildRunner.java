package io.perdure.lab.experiment;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.perdure.PerdureException;
import io.perdure.engine.structure.Updates;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs the jobs of one measurement, each in a JVM of its own, so that none inherits another's
 * compiled code. Closing it, or ending this JVM, kills the child and removes the scratch files.
 */
public final class ChildRunner implements AutoCloseable {
  private static final int KILLED = 128 + 9;

  private final Scratch scratch;
  private final Thread hook = new Thread(this::cleanUp);

  // Guarded by this.
  private @Nullable Process child;
  private boolean closed;

  public ChildRunner(Scratch scratch) {
    this.scratch = scratch;
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /**
   * Gives a job to a class whose {@code main} calls {@link Child#serve}, and kills that process
   * with SIGKILL as soon as it has answered.
   */
  public <R> R run(Class<?> main, Object job, Class<R> result) {
    try {
      Process process = start(main);
      Writer in = process.outputWriter(UTF_8);
      in.write(Child.GSON.toJson(scratch) + "\n" + Child.GSON.toJson(job) + "\n");
      in.flush();
      BufferedReader out = process.inputReader(UTF_8);
      String answer = awaitAnswer(out);
      // Through the handle, the pipes stay open, so a failure after the answer is still read.
      process.toHandle().destroyForcibly();
      int status = process.onExit().join().exitValue();
      if (answer == null || awaitAnswer(out) != null || status != KILLED) {
        throw new PerdureException(
            "the measuring JVM ended early, with status %d: check the free memory and JAVA_OPTS"
                .formatted(status));
      }
      return Child.GSON.fromJson(answer, result);
    } catch (IOException e) {
      throw new PerdureException("cannot run a measuring JVM: " + e.getMessage(), e);
    } finally {
      kill();
    }
  }

  @Override
  public void close() {
    try {
      cleanUp();
    } finally {
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException shuttingDown) {
        // The hook finds nothing left to do.
      }
    }
  }

  /** Returns the child's next answer, or null at the end of its output. Throws its failure. */
  private static @Nullable String awaitAnswer(BufferedReader out) throws IOException {
    for (String line = out.readLine(); line != null; line = out.readLine()) {
      if (line.startsWith(Child.RESULT)) {
        return line.substring(Child.RESULT.length());
      }
      if (line.startsWith(Child.FAILURE)) {
        Child.Failure failure =
            Child.GSON.fromJson(line.substring(Child.FAILURE.length()), Child.Failure.class);
        throw new PerdureException(
            failure.message(), new Exception("in the measuring JVM: " + failure.trace()));
      }
      if (!line.isEmpty()) {
        System.err.println(line);
      }
    }
    return null;
  }

  private synchronized Process start(Class<?> main) throws IOException {
    if (closed) {
      throw new PerdureException("the measurement was interrupted");
    }
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // A killed JVM would leave its statistics file in the temporary folder.
    command.addAll(List.of("--enable-native-access=ALL-UNNAMED", "-XX:-UsePerfData"));
    // An update that is inlined into a driver can use up the compiler's budget before the search
    // beside it. Whether it is depends on the order of compilation, and so differs between runs.
    command.add("-XX:CompileCommand=quiet");
    command.add("-XX:CompileCommand=dontinline," + Updates.class.getName() + "::run");
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.matches("-X(?!runjdwp).*|-D(?!jdk\\.module\\.).*"))
        .forEach(command::add);
    String classPath =
        Stream.of("java.class.path", "jdk.module.path")
            .flatMap(key -> Stream.of(System.getProperty(key, "").split(File.pathSeparator)))
            .filter(entry -> !entry.isEmpty())
            .map(entry -> new File(entry).isDirectory() ? entry + ":" + entry + "/*" : entry)
            .collect(Collectors.joining(File.pathSeparator));
    command.addAll(List.of("-cp", classPath, main.getName()));
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    child = process;
    return process;
  }

  private synchronized void kill() {
    if (child != null) {
      child.destroyForcibly().onExit().join();
      child = null;
    }
  }

  private synchronized void cleanUp() {
    if (!closed) {
      closed = true;
      kill();
      scratch.remove();
    }
  }
}
