package io.perdure.checker.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.run.Case;
import io.perdure.checker.run.CheckContext;
import io.perdure.checker.run.Crash;
import io.perdure.checker.run.Era;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.type.StructureType;
import io.perdure.lists.linkfree.LinkFreeType;
import io.perdure.runtime.Allocators;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ChunkReuseTest {
  @ParameterizedTest
  @MethodSource("io.perdure.recovery.StructureTypes#all")
  void deadNodesStayDeadWhileTheirChunkBecomesPartOfTheCatalog(StructureType<?> type) {
    assertThat(reportOnReuse(type, Verb.MAKE_OTHER)).isNull();
  }

  @Test
  void deadNodesStayDeadWhileAChunkThatACompactionHasFreedIsCleared() {
    assertThat(reportOnReuse(LinkFreeType.LF, Verb.COMPACT, Verb.MAKE_OTHER)).isNull();
  }

  /** Fills a pool and empties it, and then makes some calls. */
  private static Report reportOnReuse(StructureType<?> type, Verb... verbs) {
    List<Call> calls = new ArrayList<>();
    for (int key = 0; key < Keys.FEW; key++) {
      calls.add(Call.of(Verb.INSERT, key));
    }
    // The removed node has to rest, so the insert takes the last unused chunk.
    calls.addAll(List.of(Call.of(Verb.REMOVE, 0), Call.of(Verb.INSERT, 0)));

    for (int key = 0; key < Keys.FEW; key++) {
      calls.add(Call.of(Verb.REMOVE, key));
    }

    Stream.of(verbs).forEach(verb -> calls.add(Call.of(verb, 0)));
    PoolSubject subject =
        new PoolSubject(type, PoolSubject.searches(type).getFirst(), Allocators.find("trace"));
    Case run = new Case(Setup.PLAIN, List.of(new Era(List.of(calls), Map.of(), Crash.HARMLESS)));

    return Report.of(new CheckContext(subject, false, access -> false), run);
  }
}
