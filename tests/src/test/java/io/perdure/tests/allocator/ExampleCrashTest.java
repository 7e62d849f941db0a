package io.perdure.tests.allocator;

import static org.assertj.core.api.Assertions.assertThat;

import io.perdure.check.CheckResult;
import io.perdure.check.CrashChecker;
import io.perdure.examples.allocator.NextFitAllocator;
import io.perdure.lists.Algorithm;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The example allocator under the crash checker, through its public entry point. */
class ExampleCrashTest {
  static Stream<Named<CrashChecker>> checkers() {
    return Stream.concat(
        Stream.of(Algorithm.values())
            .map(list -> Named.of(list.name(), CrashChecker.ofList(list, list.defaultSearch()))),
        Stream.of(
            Named.of("hash", CrashChecker.ofHashMap()),
            Named.of("ordered", CrashChecker.ofOrderedMap()),
            Named.of("bytes", CrashChecker.ofByteMap())));
  }

  @ParameterizedTest
  @MethodSource("checkers")
  void hasNoViolation(CrashChecker checker) {
    CheckResult result = checker.allocator(new NextFitAllocator.Provider()).run(1000);

    assertThat(result.violation()).isEmpty();
    assertThat(result.crashImages()).isPositive();
  }
}
