/** The command that compares Perdure with its peers. */
@NullMarked
package io.perdure.benchmarks;

import org.jspecify.annotations.NullMarked;
