package io.perdure.checker.search;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.Search;
import io.perdure.recovery.StructureTypes;
import io.perdure.runtime.Allocators;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** That the checker reaches what it is said to. */
class CoverageTest {
  private static final Pattern PERSISTS =
      Pattern.compile(
          "(memory|pool|pool\\(\\)|guard|medium|medium\\(\\)|disk)"
              + "\\.(flush|flushLines|drain|order|sync|writeDurably)\\(");

  /** These pass a call on, or are the real machine. */
  private static final Pattern NOT_SITES =
      Pattern.compile(
          ".*/(runtime/mapped/.*|io/perdure/checker/.*|(Guard|RedundancyCounter|LoggedMemory).java)");

  @Test
  void everyFlushAndFenceInTheSourceBecomesAMutant() throws IOException {
    List<SiteSurvey> surveys =
        Stream.concat(
                IntStream.range(0, StructureTypes.all().size()).mapToObj(CoverageTest::subject),
                Stream.of(PoolSubject.of("bytes+tx:PL:trace:")))
            .map(subject -> new SiteSurvey(subject, 1))
            .toList();
    Campaign.run(surveys, Duration.ofMinutes(5), () -> {});

    assertThat(
            SiteSurvey.mutants(surveys).stream()
                .map(m -> m.name().replaceAll(".* at |\\.[^:]*", ""))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(sitesInSource());
  }

  /** The types take the allocators in turn. APA has a fence that no other search has. */
  private static PoolSubject subject(int index) {
    StructureType<?> type = StructureTypes.all().get(index);
    List<Search> searches = PoolSubject.searches(type);
    List<String> allocators = Allocators.names();
    return new PoolSubject(
        type,
        searches.contains(Search.ASYNC_PERSIST_ALL)
            ? Search.ASYNC_PERSIST_ALL
            : searches.getFirst(),
        Allocators.find(allocators.get(index % allocators.size())));
  }

  private static List<String> sitesInSource() throws IOException {
    List<String> sites = new ArrayList<>();
    for (String module : List.of("runtime", "engine", "lists", "maps", "recovery")) {
      try (Stream<Path> files =
          Files.walk(Path.of(System.getProperty("project.root"), module, "src/main/java"))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          List<String> lines =
              NOT_SITES.matcher(file.toString()).matches() ? List.of() : Files.readAllLines(file);
          for (int line = 0; line < lines.size(); line++) {
            if (PERSISTS.matcher(lines.get(line)).find()) {
              sites.add(file.getFileName().toString().replace(".java", ":" + (line + 1)));
            }
          }
        }
      }
    }
    return sites;
  }
}
