package io.perdure.benchmarks.maps;

import io.perdure.Durability;
import java.io.IOException;
import java.nio.file.Path;

/** The maps from strings to records that are compared. */
public enum RecordContender {
  BYTES("Perdure byte map"),
  SORTED_BUFFERED("Perdure sorted map"),
  CHRONICLE(Contender.CHRONICLE.title()),
  ROCKSDB(Contender.ROCKSDB.title());

  private final String title;

  RecordContender(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  /** Makes an empty map in a new file. The other arguments are for the map that cannot grow. */
  public RecordTable create(Path file, int records, String sampleKey, int recordBytes)
      throws IOException {
    return switch (this) {
      case BYTES -> new PerdureRecords(file, Durability.PROCESS, /* sorted= */ false);
      case SORTED_BUFFERED -> new PerdureRecords(file, Durability.BUFFERED, /* sorted= */ true);
      case CHRONICLE -> new ChronicleRecords(file, records, sampleKey, recordBytes);
      case ROCKSDB -> new RocksRecords(file);
    };
  }
}
