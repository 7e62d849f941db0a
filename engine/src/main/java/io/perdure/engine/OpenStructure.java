package io.perdure.engine;

import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.Holdings;
import io.perdure.engine.type.StructureType;
import io.perdure.runtime.format.CodecNames;

/** A structure paired with its type, so that callers need no cast to pass the one to the other. */
public record OpenStructure<S extends Structure>(StructureType<S> type, S structure) {
  public Holdings holdings() {
    return type.holdings(structure);
  }

  void save() {
    type.save(structure);
  }

  void release() {
    type.release(structure);
  }

  void compact() {
    type.compact(structure);
  }

  /** Copies it, while it may be in use, under its name into another engine. */
  void copyTo(Engine target, StructureType<?> as) {
    Structure copy = target.findOrCreate(structure.entry().name(), as);
    type.copy(structure, copy);
    if (type.family().hasCodecs()) {
      // After the entries, which may have a constant that an enum has gained meanwhile.
      CodecNames names = structure.pool().image().catalog().codecs().get(structure.entry());
      target.updateCodecNames(copy, _ -> names);
    }
  }
}
