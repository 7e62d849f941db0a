package io.perdure.recovery.checker;

/** A case that ends in a violation. */
record Failure(Case run, Violation violation) {}
