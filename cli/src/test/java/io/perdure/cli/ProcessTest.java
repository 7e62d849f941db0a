package io.perdure.cli;

import static io.perdure.cli.Outcome.feed;
import static io.perdure.cli.Outcome.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.lists.Algorithm;
import io.perdure.store.Store;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What only a process of its own shows: real descriptors, signals and a small heap. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ProcessTest {
  @TempDir Path folder;
  private Path pool;
  private Process child;

  @BeforeEach
  void namePool() {
    pool = folder.resolve("p");
  }

  @AfterEach
  void endChild() throws InterruptedException {
    child.destroyForcibly().waitFor();
  }

  @Test
  void aFullDiskFailsADump() throws Exception {
    feed("1,2", "load", pool, "m", "-").succeeded();
    child = perdure("dump", pool, "m").redirectOutput(new File("/dev/full")).start();
    outcome().failed("cannot write to standard output", "incomplete");
  }

  @Test
  void aReaderThatLeavesEndsADumpQuietly() throws Exception {
    String rows =
        LongStream.range(0, 20_000)
            .mapToObj(key -> key + "," + Long.MAX_VALUE)
            .collect(Collectors.joining("\n"));
    feed(rows, "load", pool, "m", "-", "--structure", "ordered").succeeded();
    child = perdure("dump", pool, "m").start();
    assertThat(child.inputReader().readLine()).isEqualTo("0," + Long.MAX_VALUE);
    child.getInputStream().close();
    assertThat(outcome()).isEqualTo(new Outcome(1, "", ""));
    assertThat(run("info", pool, "--format", "json").out()).contains("\"clean\": true");
  }

  @Test
  void theShellAnswersAtOnceAndClosesItsPoolOnSigterm() throws Exception {
    child = perdure("shell", pool, "m", "--durability", "process").start();
    child.outputWriter().append("insert 1 2\n").flush();
    assertThat(child.inputReader().readLine()).isEqualTo("true");
    // The handle's signal, unlike the process's, leaves the shell's input open.
    child.toHandle().destroy();
    assertThat(outcome().err()).isEmpty();
    assertThat(run("info", pool, "--format", "json").out()).contains("\"clean\": true");
    assertThat(run("dump", pool, "m").succeeded()).containsExactly("1,2");
  }

  @Test
  void aPipeWithMoreRowsThanTheHeapHoldsLoads() throws Exception {
    int rows = 1_500_000;
    int keys = 300_000;
    Path spool = Files.createDirectory(folder.resolve("spool"));
    ProcessBuilder load =
        perdure("load", pool, "l", "/dev/stdin", "--algorithm", "PD", "--durability", "process");
    load.environment().put("TMPDIR", spool.toString());
    child = load.start();
    try (Writer in = child.outputWriter()) {
      for (int row = 0; row < rows; row++) {
        in.write(row % keys + "," + row + "\n");
      }
    }
    assertThat(outcome().err()).contains("inserted 300000 rows", "1200000 already present");
    assertThat(spool).isEmptyDirectory();
    try (Store store = Store.open(pool)) {
      assertThat(store.list("l", Algorithm.PD).get(keys - 1)).isEqualTo(keys - 1);
    }
  }

  @Test
  void anUnusableTemporaryFolderIsNamed() throws Exception {
    ProcessBuilder load = perdure("load", pool, "m", "/dev/null");
    load.environment().put("TMPDIR", folder.resolve("gone").toString());
    child = load.start();
    outcome().failed("gone: it does not exist", "TMPDIR");
    assertThat(pool).doesNotExist();
  }

  private Outcome outcome() throws IOException, InterruptedException {
    String err = new String(child.getErrorStream().readAllBytes(), UTF_8);
    return new Outcome(child.waitFor(), "", err);
  }

  private static ProcessBuilder perdure(Object... args) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-Xmx22m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
    Stream.of(args).map(Object::toString).forEach(command::add);
    ProcessBuilder builder = new ProcessBuilder(command);
    // The JVM announces these on standard error.
    builder.environment().keySet().removeIf(name -> name.matches(".*JAVA(_TOOL)?_OPTIONS"));
    return builder;
  }
}
