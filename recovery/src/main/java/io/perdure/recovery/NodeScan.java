package io.perdure.recovery;

import io.perdure.DamagedPoolException;
import io.perdure.lists.core.Node;
import io.perdure.lists.core.Type;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Geometry;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds the members of LF, SOFT and the maps by reading every line of every node chunk, in one pass
 * for all of them. It writes nothing.
 */
final class NodeScan {
  private static final int CHUNKS_PER_SLICE = 64;

  private record Owner(Membership membership, Members members, LongConsumer extents) {}

  private final View view;
  private final Memory memory;
  private final Geometry geometry;
  private final LiveLines live;
  private final LongUnaryOperator mayBeLive;
  private final Findings findings;
  private final Map<Integer, Owner> owners = new HashMap<>();

  private NodeScan(View view, LiveLines live, LongUnaryOperator mayBeLive, Findings findings) {
    this.view = view;
    this.memory = view.memory();
    this.geometry = view.geometry();
    this.live = live;
    this.mayBeLive = mayBeLive;
    this.findings = findings;
  }

  /**
   * Returns the members of those structures that do not persist their links, and adds their lines
   * to {@code live}.
   *
   * @param mayBeLive gives the mask of the lines of a block that are worth reading
   */
  static Map<CatalogEntry, Members> run(
      View view,
      List<CatalogEntry> entries,
      LiveLines live,
      LongUnaryOperator mayBeLive,
      Findings findings) {
    NodeScan scan = new NodeScan(view, live, mayBeLive, findings);
    Map<CatalogEntry, Members> found = new LinkedHashMap<>();
    for (CatalogEntry entry : entries) {
      if (!Type.of(entry).persistsLinks()) {
        Members members = new Members();
        found.put(entry, members);
        scan.owners.put(
            entry.id(),
            new Owner(new Membership(view, entry), members, extent -> live.add(entry, extent)));
      }
    }
    if (!found.isEmpty()) {
      long chunks = view.size() >>> view.geometry().chunkShift();
      Workers.run(view.medium(), "scanning nodes", chunks, CHUNKS_PER_SLICE, scan::scanChunks);
    }
    return found;
  }

  private void scanChunks(long from, long to) {
    for (long number = from; number < to; number++) {
      long chunk = number << geometry.chunkShift();
      if (view.spaces().apply(chunk) == Space.NODES) {
        for (long at = 0; at < geometry.chunkBytes(); at += geometry.blockBytes()) {
          scanBlock(chunk + at);
        }
      }
    }
  }

  /** Neighbours mostly have one owner, so each run of them is looked up and recorded once. */
  private void scanBlock(long block) {
    int id = 0;
    Owner owner = null;
    long members = 0;
    long lines = mayBeLive.applyAsLong(block) & geometry.allLines();
    for (; lines != 0; lines &= lines - 1) {
      long node = Members.line(block, lines);
      long state = memory.load(node + Node.STATE);
      if (Node.owner(state) != id) {
        record(owner, block, members);
        id = Node.owner(state);
        owner = owners.get(id);
        members = 0;
      }
      if (owner != null && owner.membership.isMember(node, state) && isWhole(owner, node)) {
        members |= Long.lowestOneBit(lines);
      }
    }
    record(owner, block, members);
  }

  private boolean isWhole(Owner owner, long node) {
    try {
      owner.membership.check(node, owner.extents);
      return true;
    } catch (DamagedPoolException e) {
      findings.add(e.finding());
      return false;
    }
  }

  private void record(@Nullable Owner owner, long block, long lines) {
    if (owner != null && lines != 0) {
      owner.members.add(block, lines);
      live.add(owner.membership.entry(), block, lines);
    }
  }
}
