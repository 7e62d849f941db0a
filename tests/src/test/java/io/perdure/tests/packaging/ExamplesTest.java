package io.perdure.tests.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.examples.allocator.AllocatorDemo;
import io.perdure.examples.codec.CodecDemo;
import io.perdure.examples.codec.DateCodec;
import io.perdure.examples.sessions.SessionsDemo;
import io.perdure.store.Store;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples, and holds the tutorial to their code and their output. */
class ExamplesTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root"));

  @TempDir Path folder;

  @Test
  void theTutorialQuotesTheExamples() throws IOException {
    StringBuilder sources = new StringBuilder();
    try (Stream<Path> files = Files.walk(ROOT.resolve("examples/src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        sources.append(unindented(Files.readString(file)));
      }
    }
    assertThat(tutorialBlocks("java"))
        .isNotEmpty()
        .filteredOn(block -> sources.indexOf(unindented(block)) < 0)
        .as("the blocks that are in no example")
        .isEmpty();
  }

  @Test
  void theSessionStoreAndTheCodecPrintWhatTheTutorialShows() throws IOException {
    assertThat(List.of(output(SessionsDemo::main), output(CodecDemo::main)))
        .isEqualTo(tutorialBlocks("text"));
  }

  @Test
  void theAllocatorServesAPoolAndPassesTheCrashChecker() throws IOException {
    assertThat(output(AllocatorDemo::main))
        .isEqualTo("12 squared is 144\nthe crash checker found no fault\n");
  }

  @Test
  void theCodecKeepsEveryDateAndTheirOrder() {
    List<LocalDate> dates =
        List.of(LocalDate.MIN, LocalDate.EPOCH.minusDays(1), LocalDate.EPOCH, LocalDate.MAX);
    List<byte[]> encoded = dates.stream().map(DateCodec.DATES::encode).toList();
    assertThat(encoded).isSortedAccordingTo(Arrays::compareUnsigned);
    assertThat(encoded).map(DateCodec.DATES::decode).isEqualTo(dates);
    assertThatThrownBy(() -> DateCodec.DATES.decode(new byte[9])).hasMessageContaining("has 9");
  }

  /** Runs an example on a new pool, which it must leave sound. */
  private String output(Consumer<String[]> main) throws IOException {
    Path pool = Files.createTempDirectory(folder, "run").resolve("example.pool");
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream before = System.out;
    System.setOut(new PrintStream(printed, true, UTF_8));
    try {
      main.accept(new String[] {pool.toString()});
    } finally {
      System.setOut(before);
    }
    assertThat(Store.check(pool)).isEmpty();
    return printed.toString(UTF_8);
  }

  private static List<String> tutorialBlocks(String language) throws IOException {
    return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(ROOT.resolve("docs/tutorial.md")))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private static String unindented(String code) {
    return code.replaceAll("(?m)^ +", "");
  }
}
