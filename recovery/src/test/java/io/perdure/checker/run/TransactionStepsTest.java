package io.perdure.checker.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.Durability;
import io.perdure.checker.model.Call;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.search.Campaign;
import io.perdure.checker.search.Explorer;
import io.perdure.checker.subject.PoolSubject;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Transactions over two maps, stalled and cut short at each of their steps. */
class TransactionStepsTest {
  private static final int OTHER = Keys.first(1);

  private static final List<Call> PRELUDE =
      List.of(put(1, 1), put(2, 1), put(OTHER + 1, 1), Call.of(Verb.CLOSE, 0));

  /** It replaces, removes, inserts, and reads a key that is present and one that is absent. */
  private static final Call TRANSACTION =
      Call.transaction(
          List.of(
              new Call(Verb.REPLACE, 1, 2, 0),
              Call.of(Verb.REMOVE, OTHER + 1),
              put(OTHER + 2, 3),
              Call.of(Verb.GET, 2),
              Call.of(Verb.GET, 3)),
          false);

  private static final List<Call> RIVAL =
      List.of(
          Call.of(Verb.GET, OTHER + 2),
          put(3, 1),
          Call.transaction(List.of(Call.of(Verb.GET, 1), put(OTHER + 1, 4)), false));

  @ParameterizedTest
  @CsvSource({
    "hash+tx:PL:trace:, sorted:PL:trace:",
    "bytes+tx:PL:active:, ordered:PL:active:",
  })
  void aCrashOrAStallAtAnyStepLeavesAllOrNothing(String subject, String neighbour) {
    CheckContext context = new CheckContext(PoolSubject.of(subject), true, _ -> false);
    Setup setup = Setup.PLAIN.beside(PoolSubject.of(neighbour).type(), 32);
    Run start = Run.begin(context, setup).then(List.of(PRELUDE), Strategy.UNEVENTFUL);

    Run alone = start.then(List.of(List.of(TRANSACTION)), stalling(0, context.manyImages()));
    assertThat(alone.failure()).isNull();
    assertThat(alone.world().possible()).singleElement().hasToString("{1=2, 2=1, 2'=3}");

    int steps = 0;
    for (boolean stalled = true; stalled; steps++) {
      Run run = start.then(List.of(List.of(TRANSACTION), RIVAL), stalling(steps + 1, 0));
      assertThat(run.failure()).isNull();
      stalled = !run.past().eras().getLast().switches().isEmpty();
    }
    assertThat(steps).isGreaterThan(100);
  }

  @ParameterizedTest
  @CsvSource({
    "hash+tx:PL:bitmap:, BUFFERED",
    "ordered+tx:PL:active:, PMEM",
    "bytes+tx:PL:trace:, SYNC",
    "sorted+tx:PL:bitmap:, PMEM"
  })
  void aShortSearchFindsNothing(String subject, Durability mode) {
    int schedules = mode == Durability.PMEM ? 120 : 20;
    Explorer explorer = new Explorer(PoolSubject.of(subject), List.of(mode), 1, true, schedules);
    Campaign.run(List.of(explorer), Duration.ofMinutes(5), () -> {});

    assertThat(explorer.report()).isNull();
    assertThat(explorer.schedules()).isGreaterThanOrEqualTo(schedules);
  }

  @Test
  void aRebuildLeavesRoomForTheKeysWhoseDeadSlotsItDrops() {
    CheckContext context = new CheckContext(PoolSubject.of("hash+tx:PL:trace:"), true, _ -> false);
    Call remove = Call.of(Verb.REMOVE, 0);
    List<Call> calls =
        Stream.of(
                List.of(Call.of(Verb.REMOVE, 2), remove, Call.of(Verb.REMOVE, 4)),
                List.of(put(6, 4)),
                List.of(Call.of(Verb.REMOVE, 6)),
                List.of(remove, put(7, 3), Call.of(Verb.GET, 2), put(4, 4)))
            .map(steps -> Call.transaction(steps, false))
            .toList();

    Run run =
        Run.begin(context, Setup.PLAIN.beside(null, 64)).then(List.of(calls), Strategy.UNEVENTFUL);

    assertThat(run.failure()).isNull();
    assertThat(run.world().possible()).singleElement().hasToString("{4=4, MAX=3}");
  }

  @Test
  void aLookupThatSawATentativeMarkDoesNotUndoTheCommit() {
    CheckContext context = new CheckContext(PoolSubject.of("hash+tx:PL:trace:"), true, _ -> false);
    List<List<Call>> program =
        List.of(
            List.of(Call.transaction(List.of(put(1, 2)), false)), List.of(Call.of(Verb.GET, 1)));
    Queue<String> turns =
        new ArrayDeque<>(List.of("Commit.confirm", "Descriptor.statusOffset", "Marks.remove"));

    Run run =
        Run.begin(context, Setup.PLAIN.beside(null, 64))
            .then(List.of(List.of(put(1, 1), Call.of(Verb.CLOSE, 0))), Strategy.UNEVENTFUL)
            .then(program, switchingIn(turns));

    assertThat(run.failure()).isNull();
    assertThat(turns).isEmpty();
    assertThat(run.world().possible()).singleElement().hasToString("{1=2}");
  }

  /** Two threads take turns, each of which ends on coming to the next of some methods. */
  private static Strategy switchingIn(Queue<String> methods) {
    return new Strategy() {
      @Override
      public int choose(Execution execution, Step step, int ready) {
        if (ready == 0b11 && Sites.current().startsWith(methods.peek() + ":")) {
          methods.remove();
          return 1 - step.thread;
        }
        return Strategy.usual(step.thread, ready);
      }

      @Override
      public int images() {
        return 0;
      }

      @Override
      public Crash crash(Execution execution, Step step) {
        return null;
      }
    };
  }

  /** The first thread stalls before a step, until the second has ended. */
  static Strategy stalling(int step, int images) {
    return new ReplayStrategy(
        new Era(List.of(), Map.of(Position.of(0, 0, step), 1), Crash.HARMLESS), images);
  }

  private static Call put(int key, int value) {
    return new Call(Verb.PUT, key, value, 0);
  }
}
