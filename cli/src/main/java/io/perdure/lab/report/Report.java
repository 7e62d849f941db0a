package io.perdure.lab.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.perdure.lab.experiment.MeasuredMedium;
import io.perdure.lab.report.Lesson.Grid;
import io.perdure.store.Store;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/** Writes one page that needs no other file, and beside it each plot as a file of its own. */
final class Report {
  private final Results results;
  private final Plan plan;
  private final Folder folder;
  private final Html html = new Html();

  private Report(Results results, Folder folder) {
    this.results = results;
    this.plan = results.plan();
    this.folder = folder;
  }

  /** Writes the files. {@code command} is what was run, for the reader to repeat. */
  static void write(Results results, String command, Folder folder) {
    Report report = new Report(results, folder);
    List<Lesson> lessons =
        Stream.concat(new Lessons(results).all().stream(), new Remarks(results).all().stream())
            .toList();
    report.opening(command);
    report.verdicts(lessons);
    report.plots();
    report.evidence(lessons);
    report.method();
    folder.write(Folder.REPORT, report.html.toString().getBytes(UTF_8));
  }

  private void opening(String command) {
    MeasuredMedium measuredOn = results.throughput().getFirst().measuredOn();
    html.add(
        """
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>The fence complexity of persistent sets, measured</title>
        <style>\
        """);
    html.add(styleSheet());
    html.add(
        """
        </style>
        <h1>The fence complexity of persistent sets, measured</h1>
        <p class="lead">The evaluation from <cite>The Fence Complexity of Persistent Sets</cite>
        (Coccimiglio, Brown and Ravi), repeated with Perdure, where all the lists share one runtime,
        one allocator and one reclamation scheme. It adds what the paper could only describe: the cost
        of recovery.</p>
        <p class="notice"><strong>{}</strong> The paper measured Intel Optane memory under 48 cores,
        so compare ratios and counts with it, not speeds.</p>
        <dl>\
        """,
        measuredOn.explain());
    HostFacts.facts().forEach((name, value) -> html.add("<dt>{}</dt><dd>{}</dd>", name, value));
    html.add("<dt>Pool</dt><dd>{}, {} mode</dd>", measuredOn.memory(), measuredOn.durability());
    html.add(
        "<dt>Runs</dt><dd>{} of {} s for each point; {} for redundancy and recovery</dd>",
        plan.runs(),
        String.format(Locale.ROOT, "%.3g", plan.seconds()),
        plan.countingRuns());
    html.add(
        "<dt>Command</dt><dd><code>{}</code> (version {}, on {})</dd></dl>",
        command,
        Objects.requireNonNullElse(
            Store.class.getPackage().getImplementationVersion(), "unpackaged"),
        LocalDate.now(ZoneOffset.UTC));
  }

  private void verdicts(List<Lesson> lessons) {
    html.add(
        """
        <h2>Does this run agree with the paper?</h2>
        <p>The paper's four lessons, and three of its remarks on single lists, are put as tests of
        measured figures. A ratio of throughput <em>agrees</em> or <em>differs</em> if the 95%
        confidence interval of its mean lies on one side of the threshold, and any other figure if
        all its runs do. Otherwise the verdict is <em>cannot tell</em>. The thresholds are Perdure's:
        the paper gives none.</p>
        <table class="claims">
        <tr><th>finding<th>claim<th>figure<th>verdict\
        """);
    for (int i = 0; i < lessons.size(); i++) {
      for (Claim claim : lessons.get(i).claims()) {
        html.add(
            """
            <tr><td><a href="#lesson-{}">{}</a><td>{}<small>{}</small><td>{}
            <td><span class="{}">{}</span>\
            """,
            i + 1,
            i + 1,
            claim.statement(),
            claim.rule(),
            claim.figure(),
            claim.verdict().name().toLowerCase(Locale.ROOT),
            claim.verdict());
      }
    }
    html.add("</table>");
  }

  private void plots() {
    Plots plots = new Plots(results);
    html.add(
        """
        <h2>Throughput</h2>
        <p>Dashed lines are the SLE-linearizable lists. PF is the persistence-free search, and PL
        persists the last link. Harris is not durable: it shows what persistence costs. Thread counts
        with a star are oversubscribed: they exceed the {} processors.</p>\
        """,
        Runtime.getRuntime().availableProcessors());
    figures(plots.throughput());
    html.add(
        """
        <h2>Psyncs</h2>
        <p>A psync is one or more flushes and their fence. As in the paper, failed updates count as
        updates. About half fail, so a list that pays one psync for each change averages 0.5. Lists
        with equal counts cover each other.</p>\
        """);
    figures(plots.psyncs());
    html.add(
        """
        <h2>Recovery</h2>
        <p>The dense layout keeps every key. The sparse one is the paper's worst case: a full pool,
        thinned to one node in each chunk of 1,024. PD and LP walk their links, and LF and SOFT scan
        the pool. The hash map reads its leaves, and answers before it has: the plots show all of
        its recovery. All use the trace allocator, which persists nothing. The axes are
        logarithmic.</p>\
        """);
    figures(plots.recovery());
  }

  private void figures(List<Plot> plots) {
    html.add("<div class=\"plots\">");
    for (Plot plot : plots) {
      byte[] png = Painter.paint(plot);
      folder.write(Folder.PLOTS + "/" + plot.name() + ".png", png);
      html.add(
          "<img width=\"{}\" height=\"{}\" alt=\"{}: {} against {}\""
              + " src=\"data:image/png;base64,{}\">",
          Painter.WIDTH,
          Painter.HEIGHT,
          plot.title(),
          plot.vertical(),
          plot.horizontal(),
          Base64.getEncoder().encodeToString(png));
    }
    html.add("</div>");
  }

  private void evidence(List<Lesson> lessons) {
    html.add("<h2>The findings, figure by figure</h2>");
    for (int i = 0; i < lessons.size(); i++) {
      Lesson lesson = lessons.get(i);
      html.add(
          "<h3 id=\"lesson-{}\">{}. {}</h3><p>{}</p>",
          i + 1,
          i + 1,
          lesson.title(),
          lesson.summary());
      Grid grid = lesson.evidence();
      html.add("<table><caption>{}</caption><tr>", grid.caption());
      grid.headings().forEach(heading -> html.add("<th>{}", heading));
      for (List<String> row : grid.rows()) {
        html.add("<tr>");
        row.forEach(cell -> html.add("<td>{}", cell));
      }
      html.add("</table>");
    }
  }

  private void method() {
    html.add(
        """
        <h2>Method</h2>
        <ul>
        <li>Keys are uniform, a list starts half full, and updates are half inserts and half removes.
        After each point, the contents were checked against the updates that succeeded.
        <li>The paper calls its K, of 50 or 500, the list size, and starts at half of capacity. By
        default K is read as that capacity, which is the key range. With
        <code>--key-range 100,1000</code> the lists hold K keys.
        <li>Each run of each list and workload has a fresh JVM, which warms up for {} s. Threads are
        not pinned. Error bars and ± are one standard deviation over the runs.
        <li>For recovery, a process is killed while it updates the pool. Another recovers the pool,
        and checks it against the acknowledged updates. Times come from warmed-up code that counts
        nothing; lines, each counted once, come from a copy of the same crash.
        <li>Every measurement is in <code>{}</code>, <code>{}</code> or <code>{}</code>.
        </ul>
        </html>\
        """,
        String.format(Locale.ROOT, "%.3g", plan.warmup()),
        Evaluation.THROUGHPUT,
        Evaluation.REDUNDANCY,
        Evaluation.RECOVERY);
  }

  private static String styleSheet() {
    try (InputStream in = Objects.requireNonNull(Report.class.getResourceAsStream("report.css"))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
