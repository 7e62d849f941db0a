package io.perdure.tests.damage;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.tests.support.ChildJvm;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A short run of the fuzzer; {@code scripts/fuzz} makes long ones. */
class FuzzTest {
  private static final int CASES = 900;

  @Test
  void damageEndsInAClearErrorOrASoundPool(@TempDir Path folder) {
    List<String> options =
        List.of("-Xmx128m", "-Djava.io.tmpdir=" + folder, "-XX:ErrorFile=" + folder + "/crash.log");
    Path current = folder.resolve("current");
    try (ChildJvm fuzzer =
        ChildJvm.start(ChildJvm.command(options, Fuzzer.class, 1, 0, CASES, 3600, current))) {
      List<String> report = fuzzer.finish();
      assertThat(report.getFirst()).isEqualTo("seed 1: " + CASES + " cases, 0 failed");
      assertThat(report.stream().map(line -> line.substring(0, line.indexOf(' '))))
          .contains("REFUSED", "CAUGHT_IN_USE", "CAUGHT_BY_CHECK", "SOUND")
          .contains("REFUSED_WITH_LOG", "SOUND_WITH_LOG")
          .contains("CAUGHT_IN_USE_WITH_TREES", "CAUGHT_BY_CHECK_WITH_TREES", "SOUND_WITH_TREES");
    }
  }
}
