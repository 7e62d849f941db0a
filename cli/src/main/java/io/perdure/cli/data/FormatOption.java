package io.perdure.cli.data;

import io.perdure.cli.Format;
import picocli.CommandLine.Option;

/** The {@code --format} option of the commands that report on a pool. */
final class FormatOption {
  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "${COMPLETION-CANDIDATES}. Default: table.")
  Format value = Format.TABLE;
}
