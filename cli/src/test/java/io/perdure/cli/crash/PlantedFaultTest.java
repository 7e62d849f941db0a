package io.perdure.cli.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the catalogue in step with the source. {@code scripts/test-faults} hunts its faults. */
class PlantedFaultTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root"));

  static List<PlantedFault> catalogue() throws IOException {
    return PlantedFault.catalogue(ROOT);
  }

  @ParameterizedTest
  @MethodSource("catalogue")
  void stillApplies(PlantedFault fault) throws IOException {
    assertThat(fault.faultySource(ROOT)).contains(fault.faulty());
  }

  @Test
  void namesAreDistinct() throws IOException {
    assertThat(catalogue())
        .hasSizeGreaterThanOrEqualTo(30)
        .extracting(PlantedFault::name)
        .doesNotHaveDuplicates();
  }

  @Test
  void refusesWhatCannotBePlanted(@TempDir Path folder) {
    assertThatThrownBy(() -> inCursor("no such text").faultySource(ROOT))
        .hasMessageContaining("0 times, not once");
    assertThatThrownBy(() -> inCursor("return").faultySource(ROOT))
        .hasMessageContaining("not once");
    assertThatThrownBy(() -> inCursor("class Cursor").compile(ROOT, "", folder))
        .hasMessageContaining("does not compile");
    assertThatThrownBy(() -> PlantedFault.parse("short: It has one line."))
        .hasMessageContaining("not an entry");
  }

  private static PlantedFault inCursor(String correct) {
    return new PlantedFault("sample", "Cursor", List.of(), correct, "");
  }
}
