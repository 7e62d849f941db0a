package io.perdure.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.kafka.streams.DslStoreFormat.PLAIN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the module takes from Perdure, from Kafka and from its caller. */
class BoundaryTest {
  @Test
  void itUsesOnlyThePublicApiOfPerdure() throws IOException {
    assertThat(sourcesWith("io\\.perdure\\.(?!kafka\\b|(store\\.)?[A-Z])")).isEmpty();
    assertThat(sourcesWith("io\\.perdure\\.store\\.Store;")).isNotEmpty();
  }

  @Test
  void oneClassUsesTheInternalsOfKafka() throws IOException {
    assertThat(sourcesWith("\\.internals\\.|InternalConfig"))
        .containsExactly("KafkaInternals.java");
  }

  @ParameterizedTest
  @ValueSource(strings = {"WithRetentionPeriod", "TaskMetrics", "QueryConfig"})
  void aKafkaThatLacksSomethingGetsAPlainMessage(String missing) throws IOException {
    List<URL> path = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      path.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (name.endsWith("." + missing)) {
              throw new ClassNotFoundException(name);
            }
            return super.findClass(name);
          }
        }) {
      assertThatThrownBy(
              () -> loader.loadClass(PerdureStores.class.getName()).getConstructor().newInstance())
          .cause()
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContainingAll("cannot serve", "4.4", missing);
    }
  }

  @Test
  void theManualQuotesTheExampleThatIsRun() throws IOException {
    String source = Files.readString(Path.of("src/test/java/io/perdure/kafka/example/Visits.java"));
    assertThat(Path.of("../docs/kafka.md"))
        .content()
        .contains(source.substring(source.indexOf("import")));
  }

  @Test
  void aBadDurationIsNamed() {
    Duration second = Duration.ofSeconds(1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PerdureStores.window("s", Duration.ZERO, second, false, PLAIN))
        .withMessageContaining("at least the window size");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PerdureStores.session("s", second.negated(), PLAIN))
        .withMessageContaining("retention");
  }

  private static List<String> sourcesWith(String pattern) throws IOException {
    List<String> names = new ArrayList<>();
    try (Stream<Path> files = Files.list(Path.of("src/main/java/io/perdure/kafka"))) {
      for (Path file : files.toList()) {
        if (Pattern.compile(pattern).matcher(Files.readString(file, UTF_8)).find()) {
          names.add(file.getFileName().toString());
        }
      }
    }
    return names;
  }
}
