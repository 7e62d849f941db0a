package io.perdure.recovery;

import io.perdure.lists.core.Structure;
import io.perdure.lists.core.Type;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Allocator;
import io.perdure.spi.Memory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Checks a pool without changing a byte: its metadata, the order, bounds and cycles of every
 * structure, and allocation. A pool that was left in use is checked as recovery would read it.
 */
public final class Verifier {
  /**
   * What a pool holds.
   *
   * @param keys the number of keys in each structure that is sound
   * @param liveBytes the bytes of its nodes and records
   */
  public record Census(Map<CatalogEntry, Long> keys, long liveBytes) {}

  private final Image image;
  private final View view;
  private final Findings findings;
  private final Map<CatalogEntry, Long> keys = new LinkedHashMap<>();

  private Verifier(Image image, Findings findings) {
    this.image = image;
    this.view = View.of(image);
    this.findings = findings;
  }

  /** Reports damage to the findings, which several threads may call. */
  public static Census verify(Image image, Findings findings) {
    Verifier verifier = new Verifier(image, findings);
    long liveBytes = image.isClean() ? verifier.verifyClean() : verifier.verifyCrashed();
    return new Census(verifier.keys, liveBytes);
  }

  /**
   * Reports the lines that are live and not allocated, or the reverse; returns the leaked bytes.
   */
  static long compare(View view, LiveLines live, LongUnaryOperator allocated, Findings findings) {
    long leaked = 0;
    long firstLeak = 0;
    for (long block = 0; block < view.size(); block += view.geometry().blockBytes()) {
      long used = view.spaces().apply(block) == null ? 0 : allocated.applyAsLong(block);
      reportLost(live, block, used, findings);
      long extra = used & ~live.in(block);
      firstLeak = firstLeak == 0 && extra != 0 ? Members.line(block, extra) : firstLeak;
      leaked += (long) Long.bitCount(extra) * Memory.LINE;
    }
    if (leaked > 0) {
      findings.add(leaked + " allocated bytes belong to no structure, from offset " + firstLeak);
    }
    return leaked;
  }

  private long verifyClean() {
    List<CatalogEntry> entries = image.catalog().entries();
    try (LiveLines live = new LiveLines(view);
        LiveLines scannedLines = new LiveLines(view)) {
      Map<CatalogEntry, Members> scanned =
          NodeScan.run(view, entries, scannedLines, block -> -1L, findings);
      for (CatalogEntry entry : entries) {
        findings.passes(() -> verifyAtRest(entry, live, scanned.get(entry)));
      }
      // What lies behind a broken link would all show up as leaked.
      if (keys.size() == entries.size()) {
        compare(view, live, image.table()::bitmap, findings);
      }
      return bytes(live);
    }
  }

  private void verifyAtRest(CatalogEntry entry, LiveLines live, @Nullable Members scanned) {
    Chain chain = Chain.saved(view, image, entry);
    for (long chunk : chain.index()) {
      for (long at = 0; at < view.geometry().chunkBytes(); at += view.geometry().blockBytes()) {
        if (image.table().bitmap(chunk + at) != 0) {
          throw Structure.damaged(entry, "an index chunk is also allocated", chunk);
        }
      }
    }
    LongConsumer add = extent -> live.add(entry, extent);
    long linked = chain.walk(add, add);
    long expected = Type.of(entry).algorithm() == null ? image.catalog().savedCount(entry) : linked;
    if (expected != linked || (scanned != null && scanned.count() != linked)) {
      throw Structure.damaged(
          entry,
          "%d keys are linked, but %d are recorded, by the entry"
              .formatted(
                  linked, expected != linked || scanned == null ? expected : scanned.count()),
          entry.offset());
    }
    keys.put(entry, linked);
  }

  private long verifyCrashed() {
    findings.passes(
        () -> {
          if (image.header().mayHaveLostPages()) {
            findings.add(image.header().whyPagesMayBeLost());
          }
        });
    try (Survey survey = new Survey(view, image.catalog().entries(), block -> -1L, findings)) {
      image.catalog().entries().forEach(entry -> keys.put(entry, survey.count(entry)));
      survey.scanned.forEach(
          (entry, members) -> {
            if (Type.of(entry) != Type.BYTES) {
              try (SortedNodes sorted = new SortedNodes(view.medium(), members)) {
                findings.passes(() -> sorted.checkDistinct(entry));
              }
            }
          });
      findings.passes(() -> verifyAllocatorRecords(survey.live));
      return bytes(survey.live);
    }
  }

  /** Recovery reads only the lines that the allocator has on record, and would miss the others. */
  private void verifyAllocatorRecords(LiveLines live) {
    String name = image.header().allocator();
    if (!Allocators.names().contains(name)) {
      return;
    }
    Allocator allocator = new Pool(image, Allocators.find(name), 0).allocator();
    image.forEachBlock(block -> reportLost(live, block, allocator.mayBeLive(block), findings));
  }

  private static void reportLost(LiveLines live, long block, long used, Findings findings) {
    long lost = live.in(block) & ~used;
    if (lost != 0) {
      findings.add("the line at offset " + Members.line(block, lost) + " is in use, but free");
    }
  }

  private long bytes(LiveLines live) {
    long[] lines = {0};
    image.forEachBlock(block -> lines[0] += Long.bitCount(live.in(block)));
    return lines[0] * Memory.LINE;
  }
}
