package io.perdure.tests.kill;

import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * That something which was found in a pool agrees with the ledger. It reads the ledger anew each
 * time, so one reading of a pool can be held against many moments.
 */
record Claim(BooleanSupplier holds, Supplier<String> complaint) {
  void verify() {
    if (!holds.getAsBoolean()) {
      throw new AssertionError(complaint.get());
    }
  }
}
