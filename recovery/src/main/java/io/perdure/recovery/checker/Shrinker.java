package io.perdure.recovery.checker;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Takes out of a failing case, one at a time, whatever it still fails without. */
final class Shrinker {
  private Shrinker() {}

  static Case shrink(Checks checks, Failure failure) {
    Case best = failure.run();
    Failure unaided = Recorded.replay(checks, best, null, Integer.MAX_VALUE);
    // The eras at the end in which it takes a crash image to show the violation.
    int checked =
        unaided != null && unaided.violation().oracle == failure.violation().oracle ? 0 : 1;
    Set<Case> tried = new HashSet<>(Set.of(best));
    Iterator<Case> candidates = simpler(best).iterator();
    while (candidates.hasNext()) {
      Case candidate = candidates.next();
      int unchecked = candidate.eras().size() - checked;
      Failure again =
          tried.add(candidate) ? Recorded.replay(checks, candidate, null, unchecked) : null;
      if (again != null
          && again.violation().oracle == failure.violation().oracle
          && weight(again.run()) < weight(best)) {
        best = again.run();
        candidates = simpler(best).iterator();
      }
    }
    return best;
  }

  private static long weight(Case run) {
    long weight = run.setup().equals(Setup.PLAIN) ? 0 : 1000;
    for (Era era : run.eras()) {
      int calls = era.program().stream().mapToInt(List::size).sum();
      weight += 1000L * (1 + calls) + 100L * era.switches().size() + era.crash().losses().size();
    }
    return weight;
  }

  private static List<Case> simpler(Case run) {
    List<Case> cases = new ArrayList<>(List.of(new Case(Setup.PLAIN, run.eras())));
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
      for (int call = program.get(thread).size() - 1; call >= 0; call--) {
        eras.add(withoutCall(era, thread, call));
        if (call > 0) {
          // An insert and its remove often have to go together.
          eras.add(withoutCall(withoutCall(era, thread, call), thread, call - 1));
        }
      }
    }
    for (int position : new TreeSet<>(era.switches().keySet())) {
      eras.add(new Era(program, without(era.switches(), position), crash));
    }
    for (int line : crash.losses().keySet()) {
      Crash milder = new Crash(crash.position(), crash.powerLost(), without(crash.losses(), line));
      eras.add(new Era(program, era.switches(), milder));
    }
    return eras;
  }

  private static Era withoutCall(Era era, int thread, int call) {
    List<List<Call>> program = new ArrayList<>(era.program());
    program.set(thread, without(program.get(thread), call));
    Map<Integer, Integer> switches = new HashMap<>();
    new TreeMap<>(era.switches())
        .forEach((position, to) -> switches.putIfAbsent(moved(position, thread, call), to));
    return new Era(program, switches, era.crash().at(moved(era.crash().position(), thread, call)));
  }

  /** Where a step is once a call is gone. The steps of that call fall on the start of the next. */
  private static int moved(int position, int thread, int gone) {
    int call = Position.call(position);
    if (Position.thread(position) != thread || call < gone || call == Position.END) {
      return position;
    }
    return call == gone
        ? Position.of(thread, call, 1)
        : Position.of(thread, call - 1, Position.step(position));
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
