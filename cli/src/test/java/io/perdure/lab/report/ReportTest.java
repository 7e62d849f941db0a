package io.perdure.lab.report;

import static io.perdure.lab.report.Claim.Verdict.AGREES;
import static io.perdure.lab.report.Claim.Verdict.DIFFERS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.Durability;
import io.perdure.lab.bench.Psyncs;
import io.perdure.lab.bench.Sample;
import io.perdure.lab.bench.Tally;
import io.perdure.lab.bench.Workload;
import io.perdure.lab.experiment.MeasuredMedium;
import io.perdure.lab.experiment.Subject;
import io.perdure.lab.recovery.Cost;
import io.perdure.lab.recovery.Scenario;
import io.perdure.lab.recovery.Work;
import io.perdure.lab.report.Claim.Verdict;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The measurements here are made up, so that what the report must say is known. */
class ReportTest {
  private static final MeasuredMedium MEDIUM =
      new MeasuredMedium("=memory<b>", Durability.EMULATED);
  private static final int TOO_MANY = Runtime.getRuntime().availableProcessors() + 1;
  private static final Plan PLAN =
      new Plan(
          List.of(1, TOO_MANY),
          List.of(100, 1000),
          List.of(1000, 10_000),
          3,
          1,
          Durability.EMULATED);

  @TempDir Path out;

  @Test
  void verdictsFollowTheFigures() {
    assertThat(verdicts(evaluate(/* likePaper= */ true))).hasSize(7).containsOnly(AGREES);
    assertThat(verdicts(evaluate(/* likePaper= */ false))).hasSize(7).containsOnly(DIFFERS);
  }

  @Test
  void writesASelfContainedPageWithItsPlotsAndCsv() throws IOException {
    Painter.checkUsable();
    Results results = evaluate(/* likePaper= */ true);

    Report.write(results, "perdure --pool <script>{}\"&", new Folder(out));

    String page = Files.readString(out.resolve("report.html"));
    assertThat(page)
        .contains(
            "&lt;script&gt;{}&quot;&amp;",
            "memory&lt;b&gt;",
            "Processor",
            "lesson-7",
            "class=\"differs\">differs")
        .doesNotContain("<script", "<b>", "NaN ")
        .doesNotContainPattern("(src|href)=\"(?!data:|#)");
    assertThat(page.split("src=\"data:image/png", -1)).hasSize(12 + 1);
    assertThat(out.resolve("plots").toFile().list()).hasSize(12);
    assertThat(ImageIO.read(out.resolve("plots/throughput-99-100.png").toFile()).getWidth())
        .isEqualTo(2 * Painter.WIDTH);
    assertThat(new Plots(results).throughput().getFirst().ticks())
        .containsExactly("1", TOO_MANY + "*");
    List<String> csv = Files.readAllLines(out.resolve("throughput.csv"));
    assertThat(csv).hasSize(1 + 3 * (4 * 9 + 5) * 2);
    assertThat(csv.getLast()).startsWith("3,list,LD-S").contains(",1000,50,", ",'=memory<b>,");
    assertThat(out.resolve("redundancy.csv"))
        .content()
        .contains("redundantPsyncsPerUpdate", "duplicatePercent");
    assertThat(out.resolve("recovery.csv")).content().contains("surveyLinesRead");
  }

  @Test
  void aLogarithmicAxisLabelsAPointWithItsValue() {
    Plot.Line line =
        new Plot.Line(Plan.PD, "PD", List.of(new Runs(List.of(30.0)), new Runs(List.of(1e6))));
    var chart =
        Painter.chart(
            new Plot(
                "", "", "", "", /* logarithmic= */ true, List.of("a", "b"), List.of(line), ""));
    var labels = chart.getStyler().getyAxisTickLabelsFormattingFunction();

    assertThat(chart.getStyler().isYAxisLogarithmic()).isFalse();
    assertThat(chart.getSeriesMap().get("PD").getYData())
        .extracting(height -> labels.apply(height.doubleValue()))
        .containsExactly("30", "1,000,000");
  }

  @Test
  void aFailureKeepsWhatWasMeasured() {
    assertThatThrownBy(
            () ->
                evaluation()
                    .run(
                        workload -> samples(workload, /* likePaper= */ true),
                        scenario -> {
                          throw new IllegalStateException("broken");
                        }))
        .hasMessage("broken");

    assertThat(out.resolve("throughput.csv")).isNotEmptyFile();
  }

  private Evaluation evaluation() {
    Folder folder = new Folder(out);
    folder.prepare();
    return new Evaluation(PLAN, folder, new PrintWriter(Writer.nullWriter()));
  }

  private Results evaluate(boolean likePaper) {
    return evaluation()
        .run(workload -> samples(workload, likePaper), scenario -> cost(scenario, likePaper));
  }

  private static List<Verdict> verdicts(Results results) {
    return new Lessons(results)
        .all().stream().flatMap(lesson -> lesson.claims().stream()).map(Claim::verdict).toList();
  }

  private static List<Sample> samples(Workload workload, boolean likePaper) {
    Subject list = workload.setup().subject();
    boolean persistsMore = list.equals(Plan.LD) || list.equals(Plan.LP);
    long nanos = likePaper == persistsMore ? 200_000 : 100_000;
    long slowed = !likePaper && Plan.SLE.contains(list) ? 2 * nanos : nanos;
    long needless = likePaper ? 0 : 200;
    Tally tally = new Tally(1000, 1000, 250, 250, 0);
    // By the paper's definition many psyncs are redundant either way, which must not decide.
    Psyncs psyncs = new Psyncs(needless, 250, 250, 0, 0, 0, 200, 0, needless);
    return workload.threads().stream()
        .map(threads -> new Sample(workload, threads, MEDIUM, tally, psyncs, slowed))
        .toList();
  }

  private static Cost cost(Scenario scenario, boolean likePaper) {
    long lines = likePaper && scenario.setup().subject().equals(Plan.PD) ? 10 : scenario.keys();
    Work work = new Work(lines, 1, 1);
    Cost.Counts counts = new Cost.Counts(work, Collections.nCopies(4, work), lines, 0);
    return new Cost(
        scenario, MEDIUM, 10, 1 << 20, Collections.nCopies(4, lines / 1e3), 1, 1, counts, 0);
  }
}
