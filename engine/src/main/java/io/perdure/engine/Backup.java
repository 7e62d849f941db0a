package io.perdure.engine;

import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.StructureType;
import io.perdure.runtime.format.CatalogEntry;
import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Copies the structures of a pool that may be in use. */
public final class Backup {
  private Backup() {}

  /**
   * Copies every structure to a new pool. Each key arrives with a value that it had at some moment
   * of the copy. A transaction is there whole or not at all. A structure that is dropped meanwhile
   * is left out.
   *
   * @param newest gives the type that a structure of some type is to have in the copy
   */
  public static void copy(Engine source, Engine target, UnaryOperator<StructureType<?>> newest) {
    RunningBackups running = RunningBackups.of(source.volatiles());
    PreImages before = new PreImages(source, target);
    Set<Structure> copied;
    running.add(before);
    try {
      copied = copyEach(source, target, newest);
    } finally {
      running.remove(before);
      source.pool().awaitRunning();
    }
    before.restore(copied);
  }

  private static Set<Structure> copyEach(
      Engine source, Engine target, UnaryOperator<StructureType<?>> newest) {
    Set<Structure> copied = new HashSet<>();
    for (CatalogEntry entry : source.entries()) {
      OpenStructure<?> structure = source.find(entry.name());
      try {
        if (structure != null) {
          structure.copyTo(target, newest.apply(structure.type()));
          copied.add(structure.structure());
        }
      } catch (IllegalStateException e) {
        if (source.entries().contains(entry)) {
          throw e;
        }
        target.drop(entry.name());
      }
    }
    return copied;
  }
}
