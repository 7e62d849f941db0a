/** Perdure's maps and the peers behind one interface. */
@NullMarked
package io.perdure.benchmarks.maps;

import org.jspecify.annotations.NullMarked;
