package io.perdure.cli.lab;

import io.perdure.cli.lab.bench.BenchCommand;
import io.perdure.cli.lab.recovery.RecoveryCostCommand;
import io.perdure.cli.lab.report.ReproduceCommand;
import java.util.List;

/** The commands that measure. */
public final class LabCommands {
  /** Their classes, in the order that the help lists them. */
  public static final List<Class<?>> ALL =
      List.of(BenchCommand.class, RecoveryCostCommand.class, ReproduceCommand.class);

  private LabCommands() {}
}
