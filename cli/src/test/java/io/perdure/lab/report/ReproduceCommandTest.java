package io.perdure.lab.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.cli.Main;
import io.perdure.lab.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReproduceCommandTest {
  @TempDir Path folder;

  @Test
  void refusesBadOptionsBeforeMeasuring() {
    Outcome.of("reproduce").failed(2, "--out");
    Outcome.of("reproduce --runs 0 --out", folder).failed(2, "--runs must be");
    Outcome.of("reproduce --seconds -1 --out", folder).failed(2, "--seconds must be");
    Outcome.of("reproduce --threads 0 --out", folder).failed(2, "--threads must be");
    Outcome.of("reproduce --key-range 0,50 --out", folder).failed(2, "--key-range must be");
    Outcome.of("reproduce --key-range 50,50 --out", folder).failed(2, "two different values");

    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void refusesAFileAsItsFolderBeforeMeasuring() throws IOException {
    Path file = Files.writeString(folder.resolve("notes"), "mine");

    Outcome.of("reproduce --out", file).failed(1, "cannot write to");

    assertThat(file).hasContent("mine");
  }

  @Test
  void withoutFontsItSaysSoBeforeMeasuring() throws Exception {
    Path config = Files.writeString(folder.resolve("fonts.conf"), "<fontconfig></fontconfig>");
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Duser.home=" + folder,
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "reproduce",
            "--out",
            // With fonts, this ends the command at the next check.
            config.toString());
    builder.environment().put("FONTCONFIG_FILE", config.toString());

    Process process = builder.redirectErrorStream(true).start();

    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
        .contains("perdure: cannot draw plots", "fontconfig");
    assertThat(process.waitFor()).isEqualTo(1);
  }
}
