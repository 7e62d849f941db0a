package io.perdure.checker.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.LogSize;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.PoolSubject;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class UnusedChunkTest {
  private static final int KEYS = 16;

  @Test
  void closingPersistsThatTheSweepHasGivenUpEveryChunkOfTheLastGroup() {
    CheckContext context = new CheckContext(PoolSubject.of("bytes:PL:trace:"), true, _ -> false);
    Setup setup = new Setup(false, Durability.PMEM, LogSize.TINY, true, false, 64, KEYS, null);
    List<Call> longValues =
        Keys.of(0, KEYS).mapToObj(key -> new Call(Verb.PUT, key, 8, 1)).toList();
    List<List<Call>> closing = List.of(List.of(Call.of(Verb.CLOSE, 0)));

    Run run =
        Run.begin(context, setup)
            .then(List.of(longValues), Strategy.UNEVENTFUL)
            .then(closing, Strategy.UNEVENTFUL)
            .then(List.of(List.of(Call.of(Verb.DROP, 0))), Strategy.UNEVENTFUL)
            .then(closing, new ReplayStrategy(new Era(closing, Map.of(), Crash.HARMLESS), 8));

    assertThat(run.failure()).isNull();
  }
}
