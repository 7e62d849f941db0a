package io.perdure.cli.data;

import io.perdure.Durability;
import io.perdure.engine.type.Family;
import io.perdure.engine.type.StructureType;
import io.perdure.recovery.StructureTypes;
import io.perdure.recovery.Verifier;
import io.perdure.recovery.Verifier.Census;
import io.perdure.runtime.format.CatalogEntry;
import io.perdure.runtime.format.CodecNames;
import io.perdure.runtime.format.Findings;
import io.perdure.runtime.format.Header;
import io.perdure.runtime.format.Image;
import io.perdure.runtime.log.Replay;
import io.perdure.runtime.mapped.MappedMedium;
import io.perdure.terminal.Format;
import io.perdure.terminal.FormatOption;
import io.perdure.terminal.Shape;
import io.perdure.terminal.Sizes;
import io.perdure.terminal.Table;
import io.perdure.terminal.Table.Column;
import io.perdure.terminal.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code perdure info}. A store would write to the pool, so this reads it as the verifier does. */
@Command(
    name = "info",
    description = {
      "Describe a pool and its structures.",
      "It reads the whole pool and changes no byte. CSV and JSON have a row for each structure,"
          + " with the pool's own fields in every row."
    },
    footer = {
      "",
      "Examples:",
      "  perdure info orders.pool",
      "  perdure info orders.pool --format json"
    })
final class InfoCommand extends PoolCommand {
  private static final List<Column> COLUMNS =
      List.of(
          new Column("name", "name", "%s"),
          new Column("structure", "structure", "%s"),
          new Column("algorithm", "algorithm", "%s"),
          new Column("keys", "keys", "%d"));
  private static final List<Column> CODEC_COLUMNS =
      List.of(
          new Column("keyCodec", "key codec", "%s"), new Column("valueCodec", "value codec", "%s"));

  @Mixin private FormatOption format;

  @Override
  public void run() {
    try (MappedMedium medium = MappedMedium.openReadOnly(pool)) {
      Image image = new Image(Replay.view(medium, Findings.STRICT), Findings.STRICT);
      Census census = during("reading", () -> Verifier.verify(image, Findings.STRICT));
      Map<String, Object> fields = poolFields(medium, image, census);
      List<Map<String, Object>> rows = new ArrayList<>();
      census.keys().forEach((entry, keys) -> rows.add(row(fields, image, entry, keys)));
      Table table = table(rows);
      if (format.value() == Format.TABLE) {
        printPool(medium, image, census);
        if (census.keys().isEmpty()) {
          return;
        }
        out().println();
      } else if (census.keys().isEmpty()) {
        table.add(fields);
      }
      table.print(format.value(), out());
    }
  }

  private Map<String, Object> poolFields(MappedMedium medium, Image image, Census census) {
    Header header = image.header();
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("pool", pool.toString());
    fields.put("format", header.formatVersion());
    fields.put("memory", medium.describe());
    fields.put("poolBytes", image.size());
    fields.put("fixedSize", header.isFixedSize());
    fields.put("liveBytes", census.liveBytes());
    fields.put("allocator", header.allocator());
    fields.put("clean", image.isClean());
    fields.put("lastDurability", lastDurability(header));
    fields.put("recoveries", header.crashEpoch());
    fields.put("structures", census.keys().size());
    return fields;
  }

  /**
   * The codecs come last and only if there are any, so that the other columns keep their places.
   */
  private static Table table(List<Map<String, Object>> rows) {
    List<Column> codecs =
        CODEC_COLUMNS.stream()
            .filter(column -> rows.stream().anyMatch(row -> row.containsKey(column.field())))
            .toList();
    Table table = new Table(Stream.concat(COLUMNS.stream(), codecs.stream()).toList());
    codecs.forEach(column -> table.putLast(column.field()));
    rows.forEach(table::add);
    return table;
  }

  private static Map<String, Object> row(
      Map<String, Object> pool, Image image, CatalogEntry entry, long keys) {
    StructureType<?> type = StructureTypes.of(entry);
    Map<String, Object> row = new LinkedHashMap<>(pool);
    row.put("name", entry.name());
    row.put("structure", Shape.of(type).toString());
    row.put("keys", keys);
    if (type.family() == Family.LIST) {
      row.put("algorithm", type.label());
    }
    CodecNames codecs = image.catalog().codecs().snapshot(entry).get();
    if (!codecs.keys().isEmpty()) {
      row.put("keyCodec", codecs.keys());
    }
    if (!codecs.values().isEmpty()) {
      row.put("valueCodec", codecs.values());
    }
    return row;
  }

  private void printPool(MappedMedium medium, Image image, Census census) {
    Header header = image.header();
    print("pool", pool);
    print("format", header.formatVersion());
    print("memory", medium.describe());
    print("size", Sizes.format(image.size()) + (header.isFixedSize() ? ", fixed" : ", grows"));
    print("live data", Sizes.format(census.liveBytes()));
    print("allocator", header.allocator());
    String next = header.hasLog() ? "replays its log and recovers it" : "recovers it";
    print("state", image.isClean() ? "clean" : "left in use; the next opening " + next);
    print("last durability", lastDurability(header));
    print("recoveries", header.crashEpoch());
    print("structures", census.keys().size());
  }

  private void print(String label, Object value) {
    out().printf("%-17s%s%n", label, Text.printable(value.toString()));
  }

  private static String lastDurability(Header header) {
    Durability last = header.lastDurability();
    return last == Durability.AUTO ? "none" : last.toString();
  }
}
