package io.perdure.recovery;

import io.perdure.engine.Engine;
import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.structure.Structure;
import io.perdure.engine.type.StructureType;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.CodecNames;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import java.util.List;

/** Copies whatever can be read from a pool that is not open, and never writes to it. */
public final class Salvage {
  private Salvage() {}

  /** Copies every structure to a new pool, and reports the damage that it meets. */
  public static void copy(Image image, Engine target, Findings findings) {
    PoolView view = PoolView.of(image);
    List<CatalogEntry> entries = image.catalog().entries();
    try (LiveLines live = new LiveLines(view)) {
      NodeScan scan = NodeScan.run(view, entries, live, block -> -1L, findings);
      for (CatalogEntry entry : entries) {
        copy(image, entry, StructureTypes.of(entry), scan.members(entry), target, findings);
      }
    }
  }

  private static <S extends Structure> void copy(
      Image image,
      CatalogEntry entry,
      StructureType<S> type,
      Members scanned,
      Engine target,
      Findings findings) {
    S copy = target.findOrCreate(entry.name(), type);
    type.salvage(image, entry, scanned, copy, findings);
    if (type.family().hasCodecs()) {
      CodecNames names = Verifier.codecNames(image, entry, findings);
      target.updateCodecNames(copy, _ -> names);
    }
  }
}
