package io.perdure.recovery;

import io.perdure.lists.core.Type;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongUnaryOperator;

/** Works out, without writing, what a pool that was left in use holds. */
final class Survey implements AutoCloseable {
  final LiveLines live;
  final Map<CatalogEntry, LinkRecovery> linked = new LinkedHashMap<>();
  final Map<CatalogEntry, Members> scanned;

  Survey(View view, List<CatalogEntry> entries, LongUnaryOperator mayBeLive, Findings findings) {
    this.live = new LiveLines(view);
    List<CatalogEntry> lists = entries.stream().filter(e -> Type.of(e).persistsLinks()).toList();
    lists.forEach(entry -> linked.put(entry, new LinkRecovery(view, entry)));
    Workers.run(
        view.medium(),
        "walking lists",
        lists.size(),
        1,
        (from, to) -> {
          for (CatalogEntry entry : lists.subList((int) from, (int) to)) {
            LinkRecovery list = Objects.requireNonNull(linked.get(entry));
            findings.passes(() -> list.survey(node -> live.add(entry, node)));
          }
        });
    this.scanned = NodeScan.run(view, entries, live, mayBeLive, findings);
  }

  /** The number of keys in a structure. */
  long count(CatalogEntry entry) {
    LinkRecovery list = linked.get(entry);
    return list != null ? list.members() : Objects.requireNonNull(scanned.get(entry)).count();
  }

  @Override
  public void close() {
    live.close();
  }
}
