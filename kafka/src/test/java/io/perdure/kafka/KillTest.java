package io.perdure.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Kills a process that writes to stores in every mode. */
class KillTest {
  @Test
  @Timeout(300)
  void rowsAndOffsetAgreeAfterAKill(@TempDir Path folder) throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    for (int kill = 0; kill < Integer.getInteger("perdure.kills", 2); kill++) {
      Map<String, Long> committed = runAndKill(folder, random.nextInt(300));
      for (CrashLoad load : CrashLoad.all()) {
        long found = load.verify(folder);
        if (load.mode() != CrashLoad.Mode.EXACTLY_ONCE || found != -1) {
          assertThat(found).as(load.name()).isGreaterThanOrEqualTo(committed.get(load.name()));
        }
      }
    }
  }

  /** Kills some time after every load has begun, and returns the last commit that each reported. */
  static Map<String, Long> runAndKill(Path folder, long millis)
      throws IOException, InterruptedException {
    Process writer =
        new ProcessBuilder(
                ProcessHandle.current().info().command().orElseThrow(),
                "--enable-native-access=ALL-UNNAMED",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                CrashLoad.class.getName(),
                folder.toString())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    Map<String, Long> committed = new HashMap<>();
    try (BufferedReader lines = writer.inputReader(UTF_8)) {
      long deadline = Long.MAX_VALUE;
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        String[] words = line.split(" ", 2);
        committed.put(words[0], Long.valueOf(words[1]));
        if (committed.size() == CrashLoad.all().size()) {
          deadline = Math.min(deadline, System.currentTimeMillis() + millis);
        }
        if (System.currentTimeMillis() >= deadline) {
          // The method of Process would also close the stream.
          writer.toHandle().destroyForcibly();
        }
      }
    } finally {
      writer.destroyForcibly();
    }
    assertThat(writer.waitFor()).as("the exit status of a killed process").isEqualTo(128 + 9);
    return committed;
  }
}
