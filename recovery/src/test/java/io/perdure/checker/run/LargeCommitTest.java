package io.perdure.checker.run;

import static io.perdure.checker.run.TransactionStepsTest.stalling;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.runtime.Allocators;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Region;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Commits of more keys than the searches draw. One of more than 16 reads ahead in several groups,
 * and one of more than 64 makes do with single lines for its descriptor.
 */
class LargeCommitTest {
  private static final List<Verb> VERBS =
      List.of(Verb.PUT, Verb.PUT, Verb.REMOVE, Verb.GET, Verb.REPLACE);

  /** A stall at every step would take too long. */
  private static final int STEPS_BETWEEN_STALLS = 197;

  /** Has no run of lines for the middle of a long descriptor, but has all other lengths. */
  private static final class Fragmented implements AllocatorProvider {
    private final AllocatorProvider real = Allocators.find("trace");
    int refusals;

    @Override
    public String name() {
      return real.name();
    }

    @Override
    public Allocator open(Region region) {
      Allocator allocator = real.open(region);
      InvocationHandler handler =
          (_, method, arguments) -> {
            if (method.getName().equals("allocate") && isRefused((int) arguments[2])) {
              refusals++;
              return 0L;
            }
            try {
              return method.invoke(allocator, arguments);
            } catch (InvocationTargetException e) {
              throw e.getCause();
            }
          };
      Class<?>[] types = {Allocator.class};
      return (Allocator) Proxy.newProxyInstance(getClass().getClassLoader(), types, handler);
    }

    private static boolean isRefused(int lines) {
      return lines > 12 && lines < 20;
    }
  }

  @ParameterizedTest
  @CsvSource({"bytes, ordered, 20, 0", "hash, sorted, 68, 1"})
  void aCrashOrAStallLeavesAllOrNothing(String map, String neighbour, int keys, int refusals) {
    Fragmented allocator = new Fragmented();
    Run start = start(map, neighbour, allocator, keys, Setup.MOST_SPARE_LINES);
    Call commit = transaction(keys);

    Run alone = start.then(List.of(List.of(commit)), stalling(0, start.context().manyImages()));
    assertThat(alone.failure()).isNull();
    assertThat(contents(alone)).isEqualTo(commit.apply(contents(start)));
    assertThat(allocator.refusals).isEqualTo(refusals);

    List<Call> rival =
        List.of(
            Call.of(Verb.GET, key(0)),
            Call.of(Verb.PUT, key(keys - 1)),
            Call.transaction(List.of(Call.of(Verb.REMOVE, key(keys - 2))), false));
    int step = 1;
    for (boolean stalled = true; stalled; step += STEPS_BETWEEN_STALLS) {
      Run run = start.then(List.of(List.of(commit), rival), stalling(step, 0));
      assertThat(run.failure()).isNull();
      stalled = !run.past().eras().getLast().switches().isEmpty();
    }
    assertThat(step).isGreaterThan(10 * STEPS_BETWEEN_STALLS);
  }

  @Test
  void aPoolThatFillsUpInAnyGroupLosesNoLine() {
    int keys = 40;
    Call commit = transaction(keys);
    List<Boolean> committed = new ArrayList<>();
    for (int lines = 0; !committed.contains(true); lines += 4) {
      assertThat(lines).isLessThan(Setup.MOST_SPARE_LINES);
      Run start = start("bytes", "bytes", Allocators.find("trace"), keys, lines);
      Run run = start.then(List.of(List.of(commit)), Strategy.UNEVENTFUL);
      assertThat(run.failure()).isNull();
      committed.add(!contents(run).equals(contents(start)));
    }
    assertThat(committed).hasSizeGreaterThan(10);
  }

  /** A closed pool with two maps, which hold every third of so many keys. */
  private static Run start(
      String map, String neighbour, AllocatorProvider allocator, int keys, int spareLines) {
    PoolSubject subject =
        PoolSubject.withTransactions(PoolSubject.of(map + ":PL:trace:").type(), allocator);
    Setup setup =
        Setup.PLAIN
            .withKeys(keys / 2)
            .beside(PoolSubject.of(neighbour + ":PL:trace:").type(), spareLines);
    List<Call> calls = new ArrayList<>();
    for (int index = 0; index < keys; index += 3) {
      calls.add(Call.of(Verb.PUT, key(index)));
    }
    calls.add(Call.of(Verb.CLOSE, 0));
    return Run.begin(new CheckContext(subject, false, _ -> false), setup)
        .then(List.of(calls), Strategy.UNEVENTFUL);
  }

  private static Call transaction(int keys) {
    return Call.transaction(
        IntStream.range(0, keys)
            .mapToObj(
                index -> new Call(VERBS.get(index % VERBS.size()), key(index), 2 + index % 3, 0))
            .toList(),
        false);
  }

  /** The keys belong to the two maps in turn. */
  private static int key(int index) {
    return Keys.first(index % 2) + index / 2;
  }

  private static Contents contents(Run run) {
    return run.world().possible().getFirst();
  }
}
