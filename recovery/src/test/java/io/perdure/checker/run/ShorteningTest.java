package io.perdure.checker.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.LogSize;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.runtime.format.Header;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fills a pool that grows, and removes all but the last keys, which lie at its end. */
class ShorteningTest {
  private static final int KEYS = 24;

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

  private static Stream<Call> calls(Verb verb, int keys) {
    return Keys.of(0, keys).mapToObj(key -> Call.of(verb, key));
  }

  private static long size(Run run) {
    return Header.read(run.world().boot()).size();
  }
}
