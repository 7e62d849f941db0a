package io.perdure.lab.report;

import static io.perdure.lab.report.Claim.Verdict.AGREES;
import static io.perdure.lab.report.Claim.Verdict.DIFFERS;
import static io.perdure.lab.report.Claim.Verdict.UNCLEAR;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.lab.report.Claim.Verdict;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClaimTest {
  @Test
  void runsThatDisagreeGiveNoVerdict() {
    Claim claim = Claim.inEveryRun("", "", runs(0.5, 1.0, 1.5), 1, ratio -> ratio < 1);

    assertThat(claim.verdict()).hasToString("cannot tell");
    assertThat(claim.figure()).isEqualTo("1.0 ± 0.5");
  }

  @Test
  void aLeadInEveryRunCountsOnlyIfItExceedsTheSpread() {
    // The deviation is 0.1, so the interval reaches 0.248 each way.
    assertThat(faster(runs(1.14, 1.24, 1.34))).isEqualTo(UNCLEAR);
    assertThat(faster(runs(1.16, 1.26, 1.36))).isEqualTo(AGREES);
  }

  @Test
  void oneRunShowsNothingAndManyShowASmallLead() {
    assertThat(faster(runs(5))).isEqualTo(UNCLEAR);
    assertThat(
            faster(Runs.of(IntStream.range(0, 20).mapToDouble(run -> run % 2 == 0 ? 0.99 : 1.09))))
        .isEqualTo(AGREES);
  }

  @Test
  void theWorstVerdictDecidesEvenIfAnotherMeanIsLower() {
    assertThat(faster(runs(1.1, 1.1, 1.1), runs(1, 2, 3))).isEqualTo(UNCLEAR);
    assertThat(faster(runs(0.2, 0.7, 1.2), runs(0.9, 0.9, 0.9))).isEqualTo(DIFFERS);
  }

  private static Verdict faster(Runs... ratios) {
    return Claim.faster("", "", List.of(ratios)).verdict();
  }

  private static Runs runs(double... values) {
    return Runs.of(DoubleStream.of(values));
  }
}
