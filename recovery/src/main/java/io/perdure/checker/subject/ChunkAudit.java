package io.perdure.checker.subject;

import io.perdure.checker.model.Oracle;
import io.perdure.checker.model.Violation;
import io.perdure.engine.type.Holdings;
import io.perdure.runtime.Chunks;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.Geometry;
import java.util.BitSet;
import java.util.List;

/** Accounts for every chunk of a quiet pool. It uses up the free ones, so nothing may follow it. */
final class ChunkAudit {
  private ChunkAudit() {}

  /** Throws unless each chunk has exactly one holder, or else can be claimed exactly once. */
  static void run(Pool pool, List<Holdings> holdings) {
    Geometry geometry = pool.image().geometry();
    Chunks chunks = pool.chunks();
    BitSet open = new BitSet();
    for (long chunk = 0; chunk < pool.size(); chunk += geometry.chunkBytes()) {
      open.set(
          (int) (chunk >>> geometry.chunkShift()),
          !geometry.isMetadata(chunk)
              && chunks.space(chunk) == null
              && !chunks.holdsBlocks(chunk)
              && pool.image().table().kind(chunk) != ChunkKind.CATALOG);
    }
    for (Holdings held : holdings) {
      for (long chunk : held.chunks()) {
        account(open, (int) (chunk >>> geometry.chunkShift()));
      }
    }
    for (long chunk = chunks.claimForIndex(); chunk != 0; chunk = chunks.claimForIndex()) {
      account(open, (int) (chunk >>> geometry.chunkShift()));
    }
    if (!open.isEmpty()) {
      throw new Violation(
          Oracle.MEMORY, "chunk " + open.nextSetBit(0) + " is neither in use nor free");
    }
  }

  private static void account(BitSet open, int chunk) {
    if (!open.get(chunk)) {
      throw new Violation(Oracle.MEMORY, "chunk " + chunk + " is handed out twice");
    }
    open.clear(chunk);
  }
}
