package io.perdure.recovery;

import io.perdure.DamagedPoolException;
import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.Node;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.nodes.Workers;
import io.perdure.engine.type.Membership;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Geometry;
import io.perdure.spi.Memory;
import io.perdure.spi.Space;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds the members of the structures whose nodes say by themselves whether they are, by reading
 * every line of every node chunk, in one pass for all of them. It writes nothing.
 */
final class NodeScan {
  private static final int CHUNKS_PER_SLICE = 64;

  private record Owner(
      CatalogEntry entry, Membership.ByNodes membership, Members members, LongConsumer extents) {}

  private final PoolView view;
  private final Memory memory;
  private final Geometry geometry;
  private final LiveLines live;
  private final LongUnaryOperator mayBeLive;
  private final Findings findings;
  private final Map<Integer, Owner> owners = new HashMap<>();

  private NodeScan(PoolView view, LiveLines live, LongUnaryOperator mayBeLive, Findings findings) {
    this.view = view;
    this.memory = view.memory();
    this.geometry = view.geometry();
    this.live = live;
    this.mayBeLive = mayBeLive;
    this.findings = findings;
  }

  /**
   * Scans for those of the structures that need it, and adds their lines to {@code live}.
   *
   * @param mayBeLive gives the mask of the lines of a block that are worth reading
   */
  static NodeScan run(
      PoolView view,
      List<CatalogEntry> entries,
      LiveLines live,
      LongUnaryOperator mayBeLive,
      Findings findings) {
    NodeScan scan = new NodeScan(view, live, mayBeLive, findings);
    for (CatalogEntry entry : entries) {
      switch (StructureTypes.of(entry).membership(view, entry)) {
        case Membership.ByNodes nodes ->
            scan.owners.put(
                entry.id(),
                new Owner(entry, nodes, new Members(), extent -> live.add(entry, extent)));
        case Membership.ByLinks _, Membership.ByBlocks _ -> {}
      }
    }
    if (!scan.owners.isEmpty()) {
      long chunks = view.size() >>> view.geometry().chunkShift();
      Workers.run(view.medium(), "scanning nodes", chunks, CHUNKS_PER_SLICE, scan::scanChunks);
    }
    return scan;
  }

  /** Whether the nodes of a structure were sought. */
  boolean covers(CatalogEntry entry) {
    return owners.containsKey(entry.id());
  }

  /** The members that were found of a structure. */
  Members members(CatalogEntry entry) {
    Owner owner = owners.get(entry.id());
    return owner == null ? new Members() : owner.members;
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
      live.add(owner.entry, block, lines);
    }
  }
}
