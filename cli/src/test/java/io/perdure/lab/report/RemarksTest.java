package io.perdure.lab.report;

import static io.perdure.lab.report.Claim.Verdict.AGREES;
import static io.perdure.lab.report.Claim.Verdict.DIFFERS;
import static io.perdure.lab.report.Claim.Verdict.UNCLEAR;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.lab.bench.Psyncs;
import io.perdure.lab.bench.Sample;
import io.perdure.lab.bench.Tally;
import io.perdure.lab.bench.Workload;
import io.perdure.lab.experiment.MeasuredMedium;
import io.perdure.lab.experiment.Subject;
import io.perdure.lab.report.Claim.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each case makes up runs that are as the paper says, apart from those of one list on one load. */
class RemarksTest {
  private static final Plan PLAN =
      new Plan(List.of(1), List.of(50, 500), List.of(1000), 3, 1, Durability.EMULATED);
  private static final MeasuredMedium MEDIUM = new MeasuredMedium("memory", Durability.EMULATED);
  private static final Map<Subject, Long> SPEEDS =
      Map.of(Plan.SOFT, 200L, Plan.SOFT_SLE, 200L, Plan.PD_S, 50L, Plan.LD_S, 50L, Plan.PD_PA, 50L);

  /** {@code tie} is the speed at which the claim's ratio is 1. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          PD-S/PF, key range 50, 50%  | DWCAS lists beat                        | 200
          LD-S/PF, key range 500, 50% | DWCAS lists beat                        | 200
          PD/PA, key range 50, 50%    | PA is slow                              | 100
          LF, key range 50, 99%       | fastest at 99% searches, key range 50.  | 200
          LP, key range 50, 50%       | fastest at 50% searches, key range 50.  | 200
          LF-V2, key range 500, 50%   | fastest at 50% searches, key range 500. | 200
          """)
  void aRivalMustBeBeatenByMoreThanTheSpread(String rival, String claim, long tie) {
    assertOnly(claim, AGREES, rival, tie - 29, tie - 30, tie - 31);
    assertOnly(claim, UNCLEAR, rival, tie - 1, tie - 30, tie - 2);
    assertOnly(claim, DIFFERS, rival, tie + 29, tie + 30, tie + 31);
  }

  @ParameterizedTest
  @ValueSource(strings = {"counted PD/PA", "counted PD/APA"})
  void bothNaiveSearchesMustMakeManyDuplicates(String list) {
    assertOnly("many redundant", AGREES, list, 10, 11, 12);
    assertOnly("many redundant", UNCLEAR, list, 9, 11, 12);
    assertOnly("many redundant", DIFFERS, list, 7, 8, 9);
  }

  /** Gives one workload a figure for each run, and expects all other claims to agree. */
  private static void assertOnly(String claim, Verdict expected, String changed, long... figures) {
    List<Sample> timed = new ArrayList<>();
    List<Sample> counted = new ArrayList<>();
    for (long figure : figures) {
      for (Workload workload : PLAN.throughput()) {
        long usual = SPEEDS.getOrDefault(workload.setup().subject(), 100L);
        timed.add(sample(workload, workload.toString().startsWith(changed) ? figure : usual, 1));
      }
      for (Workload workload : PLAN.redundancy()) {
        counted.add(sample(workload, 1, ("counted " + workload).startsWith(changed) ? figure : 50));
      }
    }

    Map<Boolean, List<Verdict>> verdicts =
        new Remarks(new Results(PLAN, timed, counted, List.of()))
            .all().stream()
                .flatMap(lesson -> lesson.claims().stream())
                .collect(
                    Collectors.partitioningBy(
                        found -> found.statement().contains(claim),
                        Collectors.mapping(Claim::verdict, Collectors.toList())));

    assertThat(verdicts.get(true)).containsExactly(expected);
    assertThat(verdicts.get(false)).hasSize(5).containsOnly(AGREES);
  }

  private static Sample sample(Workload workload, long speed, long duplicatePercent) {
    Psyncs psyncs = new Psyncs(20, 40, 30, 10, 0, 0, 0, 1, duplicatePercent - 1);
    return new Sample(workload, 1, MEDIUM, new Tally(speed, 0, 0, 0, 0), psyncs, 1);
  }
}
