package io.perdure.tests.hard;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.tests.support.ChildJvm;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Part of a test that needs a JVM of its own. Its assertions fail the child, and so the test. */
abstract class Scenario {
  private static final String PASSED = "passed";

  abstract void run(Path folder) throws Exception;

  public static void main(String[] arguments) throws Exception {
    ChildJvm.haltWithParent();
    Class.forName(arguments[0])
        .asSubclass(Scenario.class)
        .getDeclaredConstructor()
        .newInstance()
        .run(Path.of(arguments[1]));
    System.out.println(PASSED);
  }

  /** Starts a child whose command line begins with {@code wrapper}. */
  static ChildJvm start(
      List<String> wrapper, Class<? extends Scenario> scenario, Path folder, String... options) {
    List<String> command = new ArrayList<>(wrapper);
    command.addAll(ChildJvm.command(List.of(options), Scenario.class, scenario.getName(), folder));
    return ChildJvm.start(command);
  }

  /** Runs a child, and fails unless it succeeds. */
  static void pass(
      List<String> wrapper, Class<? extends Scenario> scenario, Path folder, String... options) {
    try (ChildJvm child = start(wrapper, scenario, folder, options)) {
      assertThat(child.finish()).endsWith(PASSED);
    }
  }
}
