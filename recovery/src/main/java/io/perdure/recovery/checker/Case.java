package io.perdure.recovery.checker;

import java.util.List;
import java.util.stream.Stream;

/** All that it takes to repeat a run, from the creation of the pool on. */
record Case(Setup setup, List<Era> eras) {
  Case then(Era era) {
    return new Case(setup, Stream.concat(eras.stream(), Stream.of(era)).toList());
  }
}
