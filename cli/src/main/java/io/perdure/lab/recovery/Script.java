package io.perdure.lab.recovery;

import io.perdure.PerdureException;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.LongStructure;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.ResultForm;
import java.util.BitSet;
import java.util.function.IntToLongFunction;
import java.util.random.RandomGenerator;

/**
 * What is done to a structure before the crash, and so what it must hold afterwards. After the
 * build, each writer removes and inserts its key in turn, with a new value each time.
 */
record Script(Scenario scenario) {
  private static final long ABSENT = Long.MIN_VALUE;

  /** No writer has this key, and in a list it lies at the head. */
  private static final long NEW_KEY = -1;

  /** Takes linear time: every insert and every remove happens at the head of a list. */
  void build(Engine engine, LongStructure structure, RandomGenerator random) {
    if (scenario.layout() == Layout.DENSE) {
      for (int key = scenario.keys() - 1; key >= 0; key--) {
        insert(structure, key, value(key, 0));
      }
      return;
    }
    // In one list, either the inserts or the removes would have to walk past the kept nodes, which
    // is quadratic. So the nodes that only fill the chunks belong to a second list of the same
    // kind.
    LongStructure filler =
        (LongStructure) engine.findOrCreate("filler", scenario.setup().subject().type());
    int fillers = scenario.keys() - scenario.chunks();
    int next = fillers;
    for (int key = scenario.chunks() - 1, left = scenario.keys(); key >= 0; key--) {
      int nodes = Math.min(left, Scenario.NODES_PER_CHUNK);
      int kept = random.nextInt(nodes);
      for (int place = 0; place < nodes; place++) {
        if (place == kept) {
          insert(structure, key, value(key, 0));
        } else {
          insert(filler, --next, 0);
        }
      }
      left -= nodes;
    }
    for (int key = 0; key < fillers; key++) {
      remove(filler, key);
    }
    engine.drop(filler.entry().name());
  }

  /** Does a writer's update with this number, counting from 1. */
  void update(LongStructure structure, int writer, long number) {
    if (value(writer, number) == ABSENT) {
      remove(structure, writer);
    } else {
      insert(structure, writer, value(writer, number));
    }
  }

  /** The first get and put after the crash. */
  void ask(LongStructure structure) {
    structure.get(0, ResultForm.VALUE, ABSENT);
    if (structure.hits(Op.INSERT, NEW_KEY, 0)) {
      throw wrong("key " + NEW_KEY + " should not be there");
    }
  }

  /** Takes back what {@link #ask} has put. */
  void retract(LongStructure structure) {
    if (!structure.hits(Op.REMOVE, NEW_KEY, 0)) {
      throw wrong("key " + NEW_KEY + " is lost");
    }
  }

  /**
   * Throws unless the structure holds all that was acknowledged, and beyond that at most each
   * writer's update in flight. Returns the number of keys.
   */
  long check(LongStructure structure, IntToLongFunction acknowledged) {
    BitSet seen = new BitSet();
    structure.scan(
        Long.MIN_VALUE,
        (order, key, value) -> {
          if (key < 0 || key >= scenario.keptKeys() || seen.get((int) key)) {
            throw wrong("key " + key + " should not be there");
          }
          seen.set((int) key);
          expect((int) key, value, acknowledged);
          return true;
        });
    for (int key = 0; key < scenario.keptKeys(); key++) {
      if (!scenario.setup().subject().isList()) {
        // A scan does not use a map's index, which recovery has rebuilt.
        expect(key, structure.get(key, ResultForm.VALUE, ABSENT), acknowledged);
      }
      if (!seen.get(key)) {
        expect(key, ABSENT, acknowledged);
      }
    }
    return seen.cardinality();
  }

  private void expect(int key, long found, IntToLongFunction acknowledged) {
    boolean written = key < scenario.writers();
    long updates = written ? acknowledged.applyAsLong(key) : 0;
    if (found != value(key, updates) && !(written && found == value(key, updates + 1))) {
      throw wrong(
          found == ABSENT
              ? "key " + key + " is lost"
              : "key %d has the value %d, not that of update %d".formatted(key, found, updates));
    }
  }

  /** A key's value after so many updates. */
  private static long value(int key, long updates) {
    return updates % 2 == 1 ? ABSENT : key + updates;
  }

  private static void insert(LongStructure structure, long key, long value) {
    if (structure.hits(Op.INSERT, key, value)) {
      throw new PerdureException("before the crash, key " + key + " was there too early");
    }
  }

  private static void remove(LongStructure structure, long key) {
    if (!structure.hits(Op.REMOVE, key, 0)) {
      throw new PerdureException("before the crash, key " + key + " was lost");
    }
  }

  private static PerdureException wrong(String what) {
    return new PerdureException("the recovered pool is not what was acknowledged: " + what);
  }
}
