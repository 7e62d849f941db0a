package io.perdure.tests.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.store.Store;
import io.perdure.tests.support.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadmeTest {
  private static final Pattern JAVA_BLOCK = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);

  @Test
  void theFirstProgramCompilesRunsAndLeavesItsOrder(@TempDir Path folder) throws IOException {
    Path readme = Path.of(System.getProperty("project.root"), "README.md");
    Matcher program = JAVA_BLOCK.matcher(Files.readString(readme));
    assertThat(program.find()).as("the README has a Java block").isTrue();
    Files.writeString(folder.resolve("Orders.java"), program.group(1));

    // The program names its pool relative to the working folder. Java compiles a source file
    // itself.
    List<String> command =
        List.of(
            "env",
            "--chdir=" + folder,
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--enable-native-access=ALL-UNNAMED",
            "-cp",
            System.getProperty("java.class.path"),
            "Orders.java");
    try (ChildJvm child = ChildJvm.start(command)) {
      assertThat(child.finish()).containsExactly("order 42 costs 1999");
      assertThat(child.errors()).doesNotContain("WARNING");
    }

    try (Store store = Store.open(folder.resolve("orders.pool"))) {
      assertThat(store.recovery().recovered()).isFalse();
      assertThat(store.hashMap("orders").get(42)).isEqualTo(1999);
    }
  }
}
