package io.perdure.checker.report;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Setup;
import io.perdure.checker.run.Case;
import io.perdure.checker.run.CheckContext;
import io.perdure.checker.run.Crash;
import io.perdure.checker.run.Era;
import io.perdure.checker.run.Failure;
import io.perdure.checker.run.ReplayStrategy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;

/** Takes out of a failing case whatever it still fails without, the largest parts first. */
public final class Shrinker {
  /** A large case is left partly shrunk after this many steps. */
  private static final long MOST_STEPS = 30_000_000;

  private Shrinker() {}

  public static Case shrink(CheckContext context, Failure failure) {
    Case best = failure.run();
    Oracle oracle = failure.violation().oracle;
    Failure unaided = ReplayStrategy.replay(context, best, null, 0);
    int images =
        unaided != null && unaided.violation().oracle == oracle ? 0 : ReplayStrategy.SOME_IMAGES;
    Set<Case> tried = new HashSet<>(Set.of(best));
    List<Case> candidates = simpler(best);
    // It goes round the candidates, since those that have just failed mostly would again.
    for (int at = 0, left = candidates.size(); left > 0 && context.steps < MOST_STEPS; left--) {
      Case candidate = candidates.get(at % candidates.size());
      Failure again =
          tried.add(candidate) && candidate.canRunOn(context.subject)
              ? ReplayStrategy.replay(context, candidate, null, images)
              : null;
      if (again != null
          && again.violation().oracle == oracle
          && weight(again.run()) < weight(best)) {
        best = again.run();
        at %= candidates.size();
        candidates = simpler(best);
        left = candidates.size() + 1;
      } else {
        at++;
      }
    }
    return best;
  }

  private static long weight(Case run) {
    long weight = run.setup().equals(Setup.PLAIN) ? 0 : 1000L * (1 + run.setup().remarks().size());
    for (Era era : run.eras()) {
      int calls = era.program().stream().flatMap(List::stream).mapToInt(Call::size).sum();
      weight += 1000L * (1 + calls) + 100L * era.switches().size() + era.crash().losses().size();
    }
    return weight;
  }

  private static List<Case> simpler(Case run) {
    List<Case> cases = new ArrayList<>();
    run.setup().simpler().forEach(setup -> cases.add(new Case(setup, run.eras())));
    for (int at = 0; at < run.eras().size(); at++) {
      cases.add(new Case(run.setup(), without(run.eras(), at)));
    }
    for (int at = 0; at < run.eras().size(); at++) {
      for (Era era : simpler(run.eras().get(at))) {
        List<Era> eras = new ArrayList<>(run.eras());
        eras.set(at, era);
        cases.add(new Case(run.setup(), eras));
      }
    }
    return cases;
  }

  private static List<Era> simpler(Era era) {
    List<List<Call>> program = era.program();
    Crash crash = era.crash();
    List<Era> eras = new ArrayList<>(List.of(new Era(program, Map.of(), crash)));
    for (int thread = 0; thread < program.size(); thread++) {
      int calls = program.get(thread).size();
      for (int length = Integer.highestOneBit(calls); length > 0; length /= 2) {
        // An insert and its remove often have to go together, so every pair is tried.
        for (int first = calls - length; first >= 0; first -= length == 2 ? 1 : length) {
          eras.add(withoutCalls(era, thread, first, length));
        }
      }
      for (int call = 0; call < calls; call++) {
        for (int step = 0; step < program.get(thread).get(call).steps().size(); step++) {
          eras.add(withoutStep(era, thread, call, step));
        }
      }
    }
    for (int position : new TreeSet<>(era.switches().keySet())) {
      eras.add(new Era(program, without(era.switches(), position), crash));
    }
    for (int line : crash.losses().keySet()) {
      Crash milder = new Crash(crash.position(), crash.kind(), without(crash.losses(), line));
      eras.add(new Era(program, era.switches(), milder));
    }
    return eras;
  }

  private static Era withoutStep(Era era, int thread, int call, int step) {
    List<Call> calls = new ArrayList<>(era.program().get(thread));
    Call whole = calls.get(call);
    calls.set(call, Call.transaction(without(whole.steps(), step), whole.isThrowing()));
    List<List<Call>> program = new ArrayList<>(era.program());
    program.set(thread, calls);
    return new Era(program, era.switches(), era.crash());
  }

  private static Era withoutCalls(Era era, int thread, int first, int length) {
    List<Call> calls = new ArrayList<>(era.program().get(thread));
    calls.subList(first, first + length).clear();
    List<List<Call>> program = new ArrayList<>(era.program());
    program.set(thread, calls);
    IntUnaryOperator move = position -> moved(position, thread, first, length);
    Map<Integer, Integer> switches = new HashMap<>();
    new TreeMap<>(era.switches())
        .forEach((position, to) -> switches.putIfAbsent(move.applyAsInt(position), to));
    return new Era(program, switches, era.crash().at(move.applyAsInt(era.crash().position())));
  }

  /** Where a step is once some calls are gone. Their steps fall on the start of the next call. */
  private static int moved(int position, int thread, int first, int length) {
    int call = Position.call(position);
    if (Position.thread(position) != thread || call < first || call == Position.END) {
      return position;
    }
    return call < first + length
        ? Position.of(thread, first, 1)
        : Position.of(thread, call - length, Position.step(position));
  }

  private static <T> List<T> without(List<T> list, int index) {
    List<T> rest = new ArrayList<>(list);
    rest.remove(index);
    return rest;
  }

  private static Map<Integer, Integer> without(Map<Integer, Integer> map, int key) {
    Map<Integer, Integer> rest = new HashMap<>(map);
    rest.remove(key);
    return rest;
  }
}
