/** State stores for Kafka Streams. Start at {@link io.perdure.kafka.PerdureStores}. */
@NullMarked
package io.perdure.kafka;

import org.jspecify.annotations.NullMarked;
