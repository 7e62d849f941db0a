package io.perdure.recovery;

import io.perdure.lists.core.Cursor;
import io.perdure.lists.core.LongStructure;
import io.perdure.lists.core.Node;
import io.perdure.lists.core.Op;
import io.perdure.lists.core.Structure;
import io.perdure.lists.core.Type;
import io.perdure.lists.maps.ByteCursor;
import io.perdure.lists.maps.ByteMap;
import io.perdure.lists.maps.Entry;
import io.perdure.lists.maps.LongMap;
import io.perdure.lists.maps.Records;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.ChunkKind;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Image;
import io.perdure.spi.Memory;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongConsumer;

/** Copies structures into a new pool: from an open one for a backup, or from a damaged one. */
public final class Copier {
  private final Engine target;

  public Copier(Engine target) {
    this.target = target;
  }

  /**
   * Copies a pool that may be in use. Each key arrives with a value that it had at some moment of
   * the copy. A structure that is dropped meanwhile is left out.
   */
  public void backUp(Engine source) {
    for (CatalogEntry entry : source.entries()) {
      Structure structure = source.find(entry.name());
      try {
        if (structure instanceof ByteMap map) {
          backUp(map);
        } else if (structure instanceof LongStructure longs) {
          backUp(longs);
        }
      } catch (IllegalStateException e) {
        if (source.entries().contains(entry)) {
          throw e;
        }
        target.drop(entry.name());
      }
    }
  }

  /** Copies whatever can be read from a pool that is not open, and never writes to it. */
  public void salvage(Image image, Findings findings) {
    View view = View.of(image);
    List<CatalogEntry> entries = image.catalog().entries();
    try (LiveLines live = new LiveLines(view)) {
      Map<CatalogEntry, Members> scanned =
          NodeScan.run(view, entries, live, block -> -1L, findings);
      for (CatalogEntry entry : entries) {
        Members members = scanned.get(entry);
        if (members == null) {
          members = readableMembers(image, view, entry, findings);
        }
        salvage(view.memory(), entry, members, findings);
      }
    }
  }

  private void backUp(ByteMap source) {
    ByteMap copy = (ByteMap) copyOf(source.entry());
    for (ByteCursor cursor = new ByteCursor(source); cursor.next(); ) {
      copy.update(Op.PUT, cursor.key(), null, cursor.takeValue(), false);
    }
  }

  private void backUp(LongStructure source) {
    try (Rows rows = new Rows((LongStructure) copyOf(source.entry()))) {
      for (Cursor cursor = new Cursor(source); cursor.next(); ) {
        rows.add(cursor.key(), cursor.value());
      }
    }
  }

  private void salvage(Memory memory, CatalogEntry entry, Members members, Findings findings) {
    Structure structure = copyOf(entry);
    if (structure instanceof ByteMap copy) {
      Records records = new Records(memory, entry);
      members.forEach(
          node -> {
            long record = memory.load(node + Node.VALUE);
            findings.passes(
                () -> copy.update(Op.PUT, records.key(record), null, records.value(record), false));
          });
      return;
    }
    long key = structure instanceof LongMap ? Entry.USER_KEY : Node.KEY;
    try (Rows rows = new Rows((LongStructure) structure)) {
      members.forEach(node -> rows.add(memory.load(node + key), memory.load(node + Node.VALUE)));
    }
  }

  /**
   * Sound bitmaps tell a list's nodes from its removed ones, whatever became of the links. Without
   * them it follows the links as far as they are sound, and the rest is lost.
   */
  private static Members readableMembers(
      Image image, View view, CatalogEntry entry, Findings findings) {
    Members members = new Members();
    LongConsumer add = node -> members.add(view.geometry().block(node), view.geometry().mask(node));
    if (!image.hasSoundBitmaps()) {
      findings.passes(() -> new LinkRecovery(view, entry).survey(add));
    } else {
      image.forEachBlock(
          block -> {
            long lines = image.table().bitmap(block) & view.geometry().allLines();
            for (; lines != 0 && image.kind(block) == ChunkKind.NODES; lines &= lines - 1) {
              long node = Members.line(block, lines);
              if (Node.owner(view.memory().load(node + Node.STATE)) == entry.id()) {
                add.accept(node);
              }
            }
          });
    }
    return members;
  }

  private Structure copyOf(CatalogEntry entry) {
    return target.findOrCreate(entry.name(), Type.of(entry));
  }

  /** Rows on their way into a structure. A list gets them last key first, which is linear. */
  private static final class Rows implements AutoCloseable {
    private final LongStructure target;
    private final TreeMap<Long, Long> forList = new TreeMap<>();

    Rows(LongStructure target) {
      this.target = target;
    }

    void add(long key, long value) {
      if (target instanceof LongMap) {
        target.hits(Op.INSERT, key, value);
      } else {
        forList.putIfAbsent(key, value);
      }
    }

    @Override
    public void close() {
      forList.descendingMap().forEach((key, value) -> target.hits(Op.INSERT, key, value));
    }
  }
}
