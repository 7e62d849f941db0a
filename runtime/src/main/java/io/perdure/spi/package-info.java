/**
 * For researchers: the {@link io.perdure.spi.Memory} seam that the crash checker simulates, and the
 * interface of an {@link io.perdure.spi.Allocator}.
 */
package io.perdure.spi;
