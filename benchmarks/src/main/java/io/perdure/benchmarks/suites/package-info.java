/** The comparisons: their cells, peers and targets. */
@NullMarked
package io.perdure.benchmarks.suites;

import org.jspecify.annotations.NullMarked;
