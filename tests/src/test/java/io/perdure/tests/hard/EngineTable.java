package io.perdure.tests.hard;

import io.perdure.checker.subject.CheckedStructure;
import io.perdure.checker.subject.PoolSubject;
import io.perdure.engine.Engine;
import io.perdure.engine.structure.ByteMap;
import io.perdure.engine.structure.Op;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.StructureType;
import java.nio.ByteBuffer;

/**
 * A structure of any type in an engine that has no store around it. Its values are small positive
 * numbers, and 0 stands for none.
 */
record EngineTable(StructureType<?> type, Structure structure) {
  static EngineTable of(Engine engine, String name, StructureType<?> type) {
    return new EngineTable(type, engine.findOrCreate(name, type));
  }

  int get(long key) {
    return structure instanceof ByteMap map ? number(map.get(bytes(key), true)) : longs().get(key);
  }

  /** Returns the value that the key had. */
  int update(Op op, long key, int value) {
    byte[] encoded = op.removes() ? null : new byte[] {(byte) value};
    return structure instanceof ByteMap map
        ? number(map.update(op, bytes(key), null, encoded, true))
        : longs().update(op, key, 0, value);
  }

  private CheckedStructure longs() {
    return CheckedStructure.of(structure, PoolSubject.searches(type).getFirst());
  }

  private static byte[] bytes(long key) {
    return ByteBuffer.allocate(Long.BYTES).putLong(key).array();
  }

  private static int number(byte[] value) {
    return value == null ? 0 : value[0];
  }
}
