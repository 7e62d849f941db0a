package io.perdure.tests.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.tests.support.ChildJvm;
import io.perdure.tests.support.Subject;
import io.perdure.tests.support.TempPools;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * Lincheck's stress mode, on real threads and a mapped pool. {@code -Dperdure.scenarios=N} sets how
 * many random scenarios each list runs; each map runs three times as many.
 */
class LinearizabilityTest {
  private static final int SCENARIOS = Integer.getInteger("perdure.scenarios", 8);
  private static final int RUNS = 50;

  @AutoClose private final TempPools pools = new TempPools();

  @Test
  void everyListAndMapIsLinearizable() {
    Path pool = pools.newPath();
    List<String> options =
        List.of("-XX:+EnableDynamicAgentLoading", "-Djdk.attach.allowAttachSelf=true");
    try (ChildJvm child =
        ChildJvm.start(ChildJvm.command(options, Stress.class, pool, SCENARIOS, RUNS))) {
      List<String> passed = child.finish();
      for (Subject subject : Subject.all()) {
        assertThat(passed).contains(subject + " " + (subject.isMap() ? 3 : 1) * SCENARIOS * RUNS);
      }
      for (Subject map : Subject.navigableMaps()) {
        assertThat(passed).contains(map + " navigation " + 3 * SCENARIOS * RUNS);
      }
    }
    TempPools.assertSound(pool);
  }
}
