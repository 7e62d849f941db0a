package io.perdure.benchmarks;

import io.perdure.benchmarks.harness.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that say how a trial runs. */
final class Options {
  private static final int MIN_KEYS = 100;
  private static final int MAX_KEYS = 100_000_000;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      defaultValue = "2",
      description =
          "Measured time of a trial (default: 2). The C++ and YCSB round it up, and transactions"
              + " and two cells of disk take five times as long.")
  private double seconds;

  @Option(
      names = "--warmup",
      paramLabel = "S",
      defaultValue = "2",
      description =
          "Seconds for which each JVM warms up (default: 2); three times that under YCSB.")
  private double warmUp;

  @Option(
      names = "--keys",
      paramLabel = "N",
      defaultValue = "1000000",
      description =
          "Keys in a map (default: 1000000). hash, space and kill go up to ten times as many, and"
              + " YCSB gets a tenth as many records.")
  private int keys;

  @Option(
      names = "--cpp",
      paramLabel = "PATH",
      description = "The list benchmark of Zuriel et al., built elsewhere.")
  private @Nullable Path cpp;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      defaultValue = "/dev/shm",
      description = "Where the maps' files go (default: ${DEFAULT-VALUE}).")
  private Path folder;

  @Option(
      names = "--disk-dir",
      paramLabel = "DIR",
      defaultValue = "/var/tmp",
      description = "The same for the trials that need a disk (default: ${DEFAULT-VALUE}).")
  private Path diskFolder;

  @Option(names = "--jvm-arg", paramLabel = "ARG", description = "A flag for every forked JVM.")
  private List<String> jvmArguments = new ArrayList<>();

  @Option(
      names = "--profiler",
      paramLabel = "NAME[:OPTIONS]",
      description =
          "A JMH profiler, such as stack or jfr. Not for space, ycsb, ycsb-disk, kill, disk,"
              + " transactions and latency.")
  private List<String> profilers = new ArrayList<>();

  @Option(names = "--verbose", description = "Show what each trial printed.")
  private boolean verbose;

  Settings settings() {
    require(
        keys >= MIN_KEYS && keys <= MAX_KEYS,
        "--keys must be from " + MIN_KEYS + " to " + MAX_KEYS + ", not " + keys);
    require(
        cpp == null || (Files.isRegularFile(cpp) && Files.isExecutable(cpp)),
        "--cpp " + cpp + " is not an executable file");
    return new Settings(
        duration("--warmup", warmUp),
        duration("--seconds", seconds),
        keys,
        writable("--dir", folder),
        writable("--disk-dir", diskFolder),
        cpp,
        jvmArguments,
        profilers,
        verbose);
  }

  void require(boolean holds, String complaint) {
    if (!holds) {
      throw new ParameterException(command.commandLine(), complaint);
    }
  }

  private Duration duration(String option, double value) {
    require(value >= 0.01 && value <= 3600, option + " must be from 0.01 to 3600, not " + value);
    return Duration.ofMillis(Math.round(value * 1000));
  }

  private Path writable(String option, Path path) {
    require(
        Files.isDirectory(path) && Files.isWritable(path),
        option + " " + path + " is not a folder that can be written to");
    return path;
  }
}
