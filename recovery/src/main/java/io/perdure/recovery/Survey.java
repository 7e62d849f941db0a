package io.perdure.recovery;

import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.nodes.Workers;
import io.perdure.engine.type.Membership;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongUnaryOperator;

/** Works out, without writing, what a pool that was left in use holds. */
final class Survey implements AutoCloseable {
  /** The lines that the structures hold. */
  final LiveLines live;

  private final Map<CatalogEntry, Membership.ByLinks> walked = new LinkedHashMap<>();
  private final Map<CatalogEntry, Long> walkedKeys = new ConcurrentHashMap<>();
  private final NodeScan scan;

  Survey(
      PoolView view, List<CatalogEntry> entries, LongUnaryOperator mayBeLive, Findings findings) {
    this.live = new LiveLines(view);
    for (CatalogEntry entry : entries) {
      if (StructureTypes.of(entry).membership(view, entry) instanceof Membership.ByLinks links) {
        walked.put(entry, links);
      }
    }
    List<Map.Entry<CatalogEntry, Membership.ByLinks>> lists = List.copyOf(walked.entrySet());
    Workers.run(
        view.medium(),
        "walking lists",
        lists.size(),
        1,
        (from, to) -> {
          for (var list : lists.subList((int) from, (int) to)) {
            findings.passes(() -> walk(list.getKey(), list.getValue()));
          }
        });
    this.scan = NodeScan.run(view, entries, live, mayBeLive, findings);
  }

  /** Also reads the maps of blocks, which recovery leaves to the sweep. */
  void addBlocks(PoolView view, List<CatalogEntry> entries, Findings findings) {
    for (CatalogEntry entry : entries) {
      if (StructureTypes.of(entry).membership(view, entry) instanceof Membership.ByBlocks tree) {
        findings.passes(
            () -> walkedKeys.put(entry, tree.survey(extent -> live.add(entry, extent))));
      }
    }
  }

  /** The structures whose links say what is a member, which may need a repair. */
  Collection<Membership.ByLinks> walked() {
    return walked.values();
  }

  /** The members that the scan found of a structure. */
  Members scanned(CatalogEntry entry) {
    return scan.members(entry);
  }

  /** The number of keys in a structure; 0 if its links are damaged. */
  long count(CatalogEntry entry) {
    return walkedKeys.getOrDefault(entry, scanned(entry).count());
  }

  @Override
  public void close() {
    live.close();
  }

  private void walk(CatalogEntry entry, Membership.ByLinks links) {
    walkedKeys.put(entry, links.survey(extent -> live.add(entry, extent)));
  }
}
