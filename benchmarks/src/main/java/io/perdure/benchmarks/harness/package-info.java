/** Runs trials in alternating rounds, and turns their figures into tables. */
@NullMarked
package io.perdure.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
