package io.perdure.checker.report;

import io.perdure.checker.model.Call;
import io.perdure.checker.model.Contents;
import io.perdure.checker.model.Keys;
import io.perdure.checker.model.LogSize;
import io.perdure.checker.model.Position;
import io.perdure.checker.model.Setup;
import io.perdure.checker.model.Verb;
import io.perdure.checker.run.Case;
import io.perdure.checker.run.Crash;
import io.perdure.checker.run.Era;
import io.perdure.engine.type.StructureType;
import io.perdure.recovery.StructureTypes;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Writes a case as a word that survives a command line, and reads it back. */
public final class CaseCodec {
  private static final List<Verb> VERBS = List.of(Verb.values());
  private static final List<Crash.Kind> CRASHES = List.of(Crash.Kind.values());
  private static final List<StructureType<?>> TYPES = StructureTypes.all();

  private CaseCodec() {}

  static String encode(Case run) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    put(out, run.setup());
    put(out, run.eras().size());
    for (Era era : run.eras()) {
      put(out, era.program().size());
      era.program().forEach(calls -> put(out, calls));
      put(out, era.switches());
      put(out, era.crash().position(), CRASHES.indexOf(era.crash().kind()));
      put(out, era.crash().losses());
    }
    return Base64.getUrlEncoder().withoutPadding().encodeToString(out.toByteArray());
  }

  public static Case decode(String word) {
    try {
      ByteBuffer in = ByteBuffer.wrap(Base64.getUrlDecoder().decode(word));
      Case run = new Case(setup(in), list(in, Position.END, () -> era(in)));
      if (in.hasRemaining() || run.eras().isEmpty()) {
        throw new IllegalArgumentException("wrong length");
      }
      return run;
    } catch (IllegalArgumentException | BufferUnderflowException e) {
      throw new IllegalArgumentException(
          "the replay id is cut short or mistyped: copy it whole", e);
    }
  }

  private static Setup setup(ByteBuffer in) {
    return new Setup(
        get(in, 1) == 1,
        Setup.MODES.get(get(in, Setup.MODES.size() - 1)),
        LogSize.ALL.get(get(in, LogSize.ALL.size() - 1)),
        get(in, 1) == 1,
        get(in, 1) == 1,
        get(in, Setup.MOST_SPARE_LINES),
        2 * get(in, Keys.MOST / 2),
        get(in, 1) == 1 ? TYPES.get(get(in, TYPES.size() - 1)) : null);
  }

  private static Era era(ByteBuffer in) {
    return new Era(
        list(in, Position.WORKERS, () -> list(in, Position.END - 1, () -> call(in, true))),
        map(in, Position.THREADS - 1),
        new Crash(
            get(in, Integer.MAX_VALUE),
            CRASHES.get(get(in, CRASHES.size() - 1)),
            map(in, Integer.MAX_VALUE)));
  }

  private static Call call(ByteBuffer in, boolean mayHaveSteps) {
    Verb verb = VERBS.get(get(in, VERBS.size() - 1));
    return new Call(
        verb,
        get(in, Keys.NUMBERS - 1),
        get(in, Contents.MAX_VALUE),
        get(in, Contents.MAX_VALUE),
        verb == Verb.TRANSACT && mayHaveSteps
            ? list(in, Keys.NUMBERS, () -> call(in, false))
            : List.of());
  }

  private static <T> List<T> list(ByteBuffer in, int most, Supplier<T> element) {
    List<T> list = new ArrayList<>();
    for (int left = get(in, most); left > 0; left--) {
      list.add(element.get());
    }
    return list;
  }

  private static Map<Integer, Integer> map(ByteBuffer in, int largestValue) {
    Map<Integer, Integer> map = new HashMap<>();
    for (int left = get(in, in.remaining()); left > 0; left--) {
      map.put(get(in, Integer.MAX_VALUE), get(in, largestValue));
    }
    return map;
  }

  private static void put(ByteArrayOutputStream out, Setup setup) {
    put(
        out,
        setup.grows() ? 1 : 0,
        Setup.MODES.indexOf(setup.mode()),
        LogSize.ALL.indexOf(setup.log()));
    put(out, setup.overEarlier() ? 1 : 0, setup.largeChunks() ? 1 : 0);
    put(out, setup.spareLines(), setup.keys() / 2, setup.structures() - 1);
    if (setup.neighbour() != null) {
      put(out, TYPES.indexOf(setup.neighbour()));
    }
  }

  private static void put(ByteArrayOutputStream out, List<Call> calls) {
    put(out, calls.size());
    for (Call call : calls) {
      put(out, VERBS.indexOf(call.verb()), call.key(), call.value(), call.expected());
      if (call.verb() == Verb.TRANSACT) {
        put(out, call.steps());
      }
    }
  }

  private static void put(ByteArrayOutputStream out, Map<Integer, Integer> map) {
    put(out, map.size());
    new TreeMap<>(map).forEach((key, value) -> put(out, key, value));
  }

  /** Seven bits to a byte, the lowest first, with the top bit set in all but the last. */
  private static void put(ByteArrayOutputStream out, int... numbers) {
    for (int number : numbers) {
      int rest = number;
      for (; rest > 0x7f; rest >>>= 7) {
        out.write(rest | 0x80);
      }
      out.write(rest);
    }
  }

  private static int get(ByteBuffer in, int most) {
    long number = 0;
    byte next = -1;
    for (int shift = 0; next < 0 && shift < Integer.SIZE; shift += 7) {
      next = in.get();
      number |= (next & 0x7fL) << shift;
    }
    if (next < 0 || number > most) {
      throw new IllegalArgumentException("out of range");
    }
    return (int) number;
  }
}
