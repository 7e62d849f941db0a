package io.perdure.benchmarks.harness;

import io.perdure.benchmarks.loads.Scratch;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.profile.CompilerProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Starts the process of a trial, in a new folder. Every JVM gets the same flags. */
public final class Forks {
  private static final Duration PATIENCE = Duration.ofMinutes(30);

  /** The exit status of a process that SIGKILL has ended. */
  private static final int KILLED = 128 + 9;

  private static final List<String> FLAGS =
      List.of(
          "-Xms2g",
          "--enable-native-access=ALL-UNNAMED",
          "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
          "-Dchronicle.analytics.disable=true",
          "-Dchronicle.announcer.disable=true",
          "-Djvm.resource.tracing=false",
          "-Dlmdbjava.disable.checks=true");

  /** What Chronicle Map and lmdbjava reach into. */
  private static final List<String> OPENED =
      List.of(
          "java.base/java.io",
          "java.base/java.lang",
          "java.base/java.lang.reflect",
          "java.base/java.nio",
          "java.base/java.util",
          "java.base/jdk.internal.misc",
          "java.base/jdk.internal.ref",
          "java.base/sun.nio.ch",
          "jdk.compiler/com.sun.tools.javac",
          "jdk.compiler/com.sun.tools.javac.file");

  private final Settings settings;
  private final Path folder;

  public Forks(Settings settings, Path folder) {
    this.settings = settings;
    this.folder = folder;
  }

  /** Options for one JMH benchmark, which give millions of operations a second. */
  public ChainedOptionsBuilder options(
      Class<?> load, String method, int threads, Map<String, String> parameters) {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(Pattern.quote(load.getName() + "." + method) + "$")
            .timeUnit(TimeUnit.MICROSECONDS)
            .threads(threads)
            .forks(1)
            .shouldFailOnError(true)
            // In two parts, so that the loop is compiled for its exit and entry too.
            .warmupIterations(2)
            .warmupTime(TimeValue.nanoseconds(settings.warmUp().toNanos() / 2))
            .measurementIterations(1)
            .measurementTime(TimeValue.nanoseconds(settings.time().toNanos()));
    parameters.forEach(options::param);
    return options;
  }

  /** Runs a JMH benchmark for its score, and for the JIT's time, which shows a short warm-up. */
  public Map<String, Double> score(ChainedOptionsBuilder options) throws IOException {
    RunResult result = jmh(options.addProfiler(CompilerProfiler.class));
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put(Trial.SCORE, result.getPrimaryResult().getScore());
    Result<?> compiling = result.getSecondaryResults().get("compiler.time.profiled");
    if (compiling != null) {
      figures.put("JIT ms", compiling.getScore());
    }
    return figures;
  }

  /** Runs a JMH benchmark. */
  public RunResult jmh(ChainedOptionsBuilder options) throws IOException {
    for (String profiler : settings.profilers()) {
      int colon = profiler.indexOf(':');
      if (colon < 0) {
        options.addProfiler(profiler);
      } else {
        options.addProfiler(profiler.substring(0, colon), profiler.substring(colon + 1));
      }
    }
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    try (Workspace workspace = new Workspace(folder)) {
      options.jvmArgs(jvmFlags(workspace).toArray(String[]::new));
      PrintStream out = new PrintStream(log, true, StandardCharsets.UTF_8);
      RunResult result =
          new Runner(
                  options.build(),
                  OutputFormatFactory.createFormatInstance(out, VerboseMode.NORMAL))
              .runSingle();
      show(log.toString(StandardCharsets.UTF_8));
      return result;
    } catch (RunnerException e) {
      throw failure(log.toString(StandardCharsets.UTF_8), String.valueOf(e.getMessage()));
    }
  }

  /** Runs a main class, and returns what it printed. */
  public String java(Class<?> main, Object... arguments) throws IOException, InterruptedException {
    try (Workspace workspace = new Workspace(folder)) {
      return await(jvm(workspace, main, arguments), workspace, 0);
    }
  }

  /**
   * Runs a main class that must end by SIGKILL, and then another on the files that it has left.
   * Both get the same arguments. Returns what the second printed.
   */
  public String javaAfterKill(Class<?> killed, Class<?> next, Object... arguments)
      throws IOException, InterruptedException {
    try (Workspace workspace = new Workspace(folder)) {
      await(jvm(workspace, killed, arguments), workspace, KILLED);
      return await(jvm(workspace, next, arguments), workspace, 0);
    }
  }

  /** Runs a program in a working directory of its own, and returns what it printed. */
  public String program(Path program, Object... arguments)
      throws IOException, InterruptedException {
    try (Workspace workspace = new Workspace(folder)) {
      List<String> command =
          Stream.concat(Stream.of(program.toAbsolutePath()), Stream.of(arguments))
              .map(String::valueOf)
              .toList();
      return await(new ProcessBuilder(command).directory(workspace.path().toFile()), workspace, 0);
    }
  }

  private ProcessBuilder jvm(Workspace workspace, Class<?> main, Object... arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(jvmFlags(workspace));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Stream.of(arguments).map(String::valueOf).forEach(command::add);
    return new ProcessBuilder(command);
  }

  private String await(ProcessBuilder builder, Workspace workspace, int expectedStatus)
      throws IOException, InterruptedException {
    Path log = workspace.path().resolve("output");
    Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    long seconds = PATIENCE.plus(settings.warmUp()).plus(settings.time()).toSeconds();
    boolean ended;
    try {
      ended = process.waitFor(seconds, TimeUnit.SECONDS);
    } finally {
      process.destroyForcibly().waitFor();
    }
    String output = new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
    if (!ended || process.exitValue() != expectedStatus) {
      throw failure(
          output, ended ? "exit status " + process.exitValue() : "no end in " + seconds + " s");
    }
    show(output);
    return output;
  }

  private List<String> jvmFlags(Workspace workspace) {
    List<String> flags = new ArrayList<>(FLAGS);
    OPENED.forEach(name -> flags.add("--add-opens=" + name + "=ALL-UNNAMED"));
    if (Runtime.version().feature() >= 24) {
      flags.add("--sun-misc-unsafe-memory-access=allow");
    }
    flags.add("-D" + Scratch.PROPERTY + "=" + workspace.path());
    flags.addAll(settings.jvmArguments());
    return flags;
  }

  private void show(String output) {
    if (settings.verbose() || !settings.profilers().isEmpty()) {
      System.err.print(output);
    }
  }

  private IOException failure(String output, String fallback) {
    show(output);
    return new IOException(Outputs.cause(output).orElse(fallback));
  }
}
