package io.perdure.tests.samples;

import io.perdure.Durability;
import io.perdure.engine.Engine;
import io.perdure.recovery.Recovery;
import io.perdure.runtime.ForwardingMedium;
import io.perdure.runtime.Medium;
import io.perdure.runtime.mapped.MappedMedium;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** Takes a sample pool from the machine that made it to the one that reads it. */
final class SampleFiles {
  private SampleFiles() {}

  static void pack(Path pool, Path file) throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      Files.copy(pool, out);
    }
    System.out.println(file);
  }

  /** Writes a stored pool, named with the folder of its format, to a new file. */
  static Path unpack(String name, Path pool) throws IOException {
    try (InputStream in =
        new GZIPInputStream(SampleFiles.class.getResourceAsStream("/samples/" + name))) {
      Files.copy(in, pool);
    }
    return pool;
  }

  /** Opens a pool under another boot id than this machine's. */
  static Engine openAfterReboot(Path pool) {
    long capacity = MappedMedium.DEFAULT_CAPACITY;
    Medium file = MappedMedium.open(pool, Durability.PROCESS, capacity);
    Medium rebooted =
        new ForwardingMedium(file, file.pool()) {
          @Override
          public long bootId() {
            return ~super.bootId();
          }
        };
    return Recovery.open(rebooted, capacity);
  }
}
