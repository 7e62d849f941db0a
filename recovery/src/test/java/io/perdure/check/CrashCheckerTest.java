package io.perdure.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.perdure.lists.Algorithm;
import io.perdure.lists.Search;
import io.perdure.spi.Memory;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class CrashCheckerTest {
  /** Its search believes a change that is not yet durable. */
  private static final CrashChecker HASTY =
      CrashChecker.ofSet(
          (pool, scratch) ->
              new FlagSet(pool, scratch) {
                @Override
                public boolean contains(long key) {
                  return (pool.load(key * Memory.LINE) & 1) != 0;
                }
              });

  @Test
  void passesTheExample() {
    CheckResult result = CrashChecker.ofSet(FlagSet::new).requireSle().run(3_000);

    assertThat(result.violation()).isEmpty();
    assertThat(result.schedules()).isGreaterThanOrEqualTo(3_000);
    assertThat(result.crashImages()).isGreaterThan(100);
  }

  @Test
  void shrinksAViolationAndReplaysIt() {
    CheckResult result = HASTY.run(50_000);

    String trace = result.violation().orElseThrow();
    assertThat(trace)
        .contains("durable linearizability", "a search", "the power fails", "keeps what it held")
        .contains("FlagSet.change");
    assertThat(trace.lines().filter(line -> line.contains(" calls ")).count()).isBetween(1L, 4L);
    String id = result.replayId().orElseThrow();
    assertThat(HASTY.replay(id)).contains(trace);
    assertThat(CrashChecker.ofSet(FlagSet::new).replay(id)).isEmpty();
  }

  @Test
  void oneSeedExploresInOneOrder() {
    CrashChecker checker = CrashChecker.ofList(Algorithm.LD, Search.PERSIST_LAST);

    assertThat(checker.seed(5).run(300).toString())
        .isEqualTo(checker.seed(5).run(300).toString())
        .isNotEqualTo(checker.seed(6).run(300).toString());
  }

  @Test
  void aLockFailsTheProgressOracle() {
    CrashChecker locked =
        CrashChecker.ofSet(
            (pool, scratch) ->
                new FlagSet(pool, scratch) {
                  @Override
                  public boolean add(long key) {
                    while (!scratch.cas(0, 0, 1)) {
                      Thread.onSpinWait();
                    }
                    boolean added = super.add(key);
                    scratch.store(0, 0);
                    return added;
                  }
                });

    assertThat(locked.run(50_000).violation().orElseThrow()).contains("violates progress");
  }

  @Test
  void anExceptionIsAViolation() {
    CrashChecker broken =
        CrashChecker.ofSet(
            (pool, scratch) -> {
              throw new ArithmeticException("no recovery");
            });

    assertThat(broken.run(10).violation().orElseThrow())
        .contains("recovery", "ArithmeticException");
  }

  @Test
  void refusesWhatMakesNoSense() {
    String id = HASTY.run(50_000).replayId().orElseThrow();

    assertThatThrownBy(() -> HASTY.replay(id.substring(0, id.length() - 3)))
        .hasMessageContaining("cut short");
    assertThatThrownBy(() -> CrashChecker.ofHashMap().replay(id))
        .hasMessageContaining("does not belong");
    assertThatThrownBy(() -> CrashChecker.ofList(Algorithm.SOFT, Search.PERSIST_ALL))
        .hasMessageContaining("only the PF search");
    assertThatThrownBy(() -> HASTY.run(Duration.ZERO)).hasMessageContaining("positive");
  }
}
