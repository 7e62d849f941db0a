package io.perdure.cli.data;

import java.util.List;

/** The commands that make, fill, read and look after pools. */
public final class DataCommands {
  /** Their classes, in the order that the help lists them. */
  public static final List<Class<?>> ALL =
      List.of(
          CreateCommand.class,
          ShellCommand.class,
          LoadCommand.class,
          DumpCommand.class,
          InfoCommand.class,
          CheckCommand.class,
          GrowCommand.class,
          CompactCommand.class,
          BackupCommand.class,
          RestoreCommand.class,
          SalvageCommand.class,
          DropCommand.class);

  private DataCommands() {}
}
