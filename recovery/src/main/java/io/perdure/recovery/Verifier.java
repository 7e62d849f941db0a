package io.perdure.recovery;

import io.perdure.engine.Engine;
import io.perdure.engine.OpenStructure;
import io.perdure.engine.nodes.Members;
import io.perdure.engine.nodes.PoolView;
import io.perdure.engine.type.Chain;
import io.perdure.runtime.Allocators;
import io.perdure.runtime.Pool;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.CodecNames;
import io.perdure.runtime.format.CodecTable;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Allocator;
import io.perdure.spi.AllocatorProvider;
import io.perdure.spi.Memory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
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
   * @param liveBytes the bytes of its nodes, blocks and records
   */
  public record Census(Map<CatalogEntry, Long> keys, long liveBytes) {}

  private final Image image;
  private final PoolView view;
  private final Findings findings;
  private final Function<String, @Nullable AllocatorProvider> allocators;
  private final Map<CatalogEntry, Long> keys = new LinkedHashMap<>();

  private Verifier(
      Image image, Findings findings, Function<String, @Nullable AllocatorProvider> allocators) {
    this.allocators = allocators;
    this.image = image;
    this.view = PoolView.of(image);
    this.findings = findings;
  }

  /** Reports damage to the findings, which several threads may call. */
  public static Census verify(Image image, Findings findings) {
    return verify(
        image, findings, name -> Allocators.names().contains(name) ? Allocators.find(name) : null);
  }

  /** Does the same, given the allocator for a name, or null if that one is not at hand. */
  public static Census verify(
      Image image, Findings findings, Function<String, @Nullable AllocatorProvider> allocators) {
    Verifier verifier = new Verifier(image, findings, allocators);
    long liveBytes = image.isClean() ? verifier.verifyClean() : verifier.verifyCrashed();
    for (CatalogEntry entry : image.catalog().entries()) {
      if (StructureTypes.of(entry).family().hasCodecs()) {
        codecNames(image, entry, findings);
      }
    }
    return new Census(verifier.keys, liveBytes);
  }

  /** The names that a map of bytes records; none if they are damaged. */
  static CodecNames codecNames(Image image, CatalogEntry entry, Findings findings) {
    CodecTable table = image.catalog().codecs();
    table.load(entry);
    return findings.passes(() -> table.get(entry)) ? table.get(entry) : CodecNames.NONE;
  }

  /**
   * Checks an open pool on which no operation is running: its structures, and that the allocator
   * holds their lines and no others. Returns the leaked bytes.
   */
  public static long audit(Engine engine, Findings findings) {
    Pool pool = engine.pool();
    return engine.withAll(
        all -> {
          if (!pool.finishSweep(true)) {
            findings.add(
                Objects.requireNonNull(Objects.requireNonNull(pool.sweep()).damage()).finding());
          }
          pool.room().reclaim();
          PoolView view = PoolView.of(pool);
          try (LiveLines live = new LiveLines(view)) {
            for (OpenStructure<?> open : all) {
              CatalogEntry entry = open.structure().entry();
              findings.passes(() -> open.holdings().walk(extent -> live.add(entry, extent)));
            }
            return compare(view, live, pool.occupancy()::usedLines, findings);
          }
        });
  }

  /**
   * Reports the lines that are live and not allocated, or the reverse; returns the leaked bytes.
   */
  private static long compare(
      PoolView view, LiveLines live, LongUnaryOperator allocated, Findings findings) {
    long leaked = 0;
    long firstLeak = 0;
    for (long block = 0; block < view.size(); block += view.geometry().blockBytes()) {
      long used =
          view.spaces().apply(block) == null && !view.blocks().test(block)
              ? 0
              : allocated.applyAsLong(block);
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
      NodeScan scan = NodeScan.run(view, entries, scannedLines, block -> -1L, findings);
      for (CatalogEntry entry : entries) {
        findings.passes(() -> verifyAtRest(entry, live, scan));
      }
      // What lies behind a broken link would all show up as leaked.
      if (keys.size() == entries.size()) {
        compare(view, live, image.table()::bitmap, findings);
      }
      return bytes(live);
    }
  }

  private void verifyAtRest(CatalogEntry entry, LiveLines live, NodeScan scan) {
    for (long chunk : image.index(entry)) {
      for (long at = 0; at < view.geometry().chunkBytes(); at += view.geometry().blockBytes()) {
        if (image.table().bitmap(chunk + at) != 0) {
          throw entry.damaged("an index chunk is also allocated", chunk);
        }
      }
    }
    long linked =
        StructureTypes.of(entry).verifyClosed(image, entry, extent -> live.add(entry, extent));
    if (scan.covers(entry)) {
      Chain.checkCount(entry, linked, scan.members(entry).count());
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
      survey.addBlocks(view, image.catalog().entries(), findings);
      for (CatalogEntry entry : image.catalog().entries()) {
        keys.put(entry, survey.count(entry));
        findings.passes(
            () -> StructureTypes.of(entry).verifyCrashed(view, entry, survey.scanned(entry)));
      }
      findings.passes(() -> verifyAllocatorRecords(survey.live));
      return bytes(survey.live);
    }
  }

  /** Recovery reads only the lines that the allocator has on record, and would miss the others. */
  private void verifyAllocatorRecords(LiveLines live) {
    AllocatorProvider provider = allocators.apply(image.header().allocator());
    if (provider == null) {
      return;
    }
    Allocator allocator = new Pool(image, provider, 0).allocator();
    image.forEachBlock(
        block -> {
          if (!view.blocks().test(block)) {
            reportLost(live, block, allocator.mayBeLive(block), findings);
          }
        });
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
