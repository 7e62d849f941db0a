/** What runs in a forked JVM: the JMH benchmarks, the latency recorder and the YCSB binding. */
@NullMarked
package io.perdure.benchmarks.loads;

import org.jspecify.annotations.NullMarked;
