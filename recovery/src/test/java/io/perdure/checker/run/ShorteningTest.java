package io.perdure.checker.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.LogSize;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.runtime.BlockHeap;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShorteningTest {
  private static final int KEYS = 24;

  /** It fills a pool that grows, and removes all but the last keys, which lie at its end. */
  @ParameterizedTest
  @CsvSource({
    "hash:PL:trace:, SYNC",
    "ordered:PL:bitmap:, PROCESS",
    "bytes:PL:active:, BUFFERED",
    "sorted:PL:bitmap:, PMEM"
  })
  void aCompactionHalvesASparsePoolAndMayCrashAnywhere(String subject, Durability mode) {
    CheckContext context = new CheckContext(PoolSubject.of(subject), true, _ -> false);
    Setup setup = new Setup(true, mode, LogSize.ROOMY, true, false, 64, KEYS, null);
    List<Call> thinning =
        Stream.concat(calls(Verb.INSERT, KEYS), calls(Verb.REMOVE, KEYS - 2)).toList();
    Run sparse = Run.begin(context, setup).then(List.of(thinning), Strategy.UNEVENTFUL);

    List<List<Call>> program = List.of(List.of(Call.of(Verb.COMPACT, 0), Call.of(Verb.PUT, 1)));
    Era era = new Era(program, Map.of(), Crash.HARMLESS);
    Run compact = sparse.then(program, new ReplayStrategy(era, 2));

    assertThat(compact.failure()).isNull();
    assertThat(size(compact)).isLessThan(size(sparse) / 2);
  }

  @Test
  void aCrashAtAnyStepOfACompactionLeavesTheReserveWithTheBlocks() {
    CheckContext context = new CheckContext(PoolSubject.of("bytes:PL:trace:"), true, _ -> false);
    Run filled =
        Run.begin(context, Setup.PLAIN)
            .then(List.of(calls(Verb.INSERT, 2).toList()), Strategy.UNEVENTFUL);
    List<List<Call>> program = List.of(List.of(Call.of(Verb.COMPACT, 0)));

    for (int step = 1; step < 2000; step += 7) {
      Era era = new Era(program, Map.of(), Crash.HARMLESS.at(Position.of(0, 0, step)));
      Run crashed = filled.then(program, new ReplayStrategy(era, 0));
      Image image = new Image(crashed.world().boot(), Findings.STRICT);
      List<ChunkKind> kinds = new ArrayList<>();
      image.forEachChunk(chunk -> kinds.add(image.kind(chunk)));

      assertThat(crashed.failure()).isNull();
      assertThat(kinds).filteredOn(ChunkKind.BLOCKS::equals).hasSizeGreaterThan(BlockHeap.RESERVE);
    }
  }

  private static Stream<Call> calls(Verb verb, int keys) {
    return Keys.of(0, keys).mapToObj(key -> Call.of(verb, key));
  }

  private static long size(Run run) {
    return Header.read(run.world().boot()).size();
  }
}
