package io.perdure.engine;

import io.perdure.engine.type.StructureType;
import io.perdure.runtime.format.CatalogEntry;
import java.util.function.UnaryOperator;

/** Copies the structures of a pool that may be in use. */
public final class Backup {
  private Backup() {}

  /**
   * Copies every structure to a new pool. Each key arrives with a value that it had at some moment
   * of the copy. A structure that is dropped meanwhile is left out.
   *
   * @param newest gives the type that a structure of some type is to have in the copy
   */
  public static void copy(Engine source, Engine target, UnaryOperator<StructureType<?>> newest) {
    for (CatalogEntry entry : source.entries()) {
      OpenStructure<?> structure = source.find(entry.name());
      try {
        if (structure != null) {
          structure.copyTo(target, newest.apply(structure.type()));
        }
      } catch (IllegalStateException e) {
        if (source.entries().contains(entry)) {
          throw e;
        }
        target.drop(entry.name());
      }
    }
  }
}
