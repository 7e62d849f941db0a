/**
 * What applications use: a {@link io.perdure.store.Store} and its named sets and maps.
 *
 * <p>Any thread, platform or virtual, may call anything, with no registration; only iterators and
 * cursors belong to one thread at a time. Each update is atomic, and durable when it returns. Once
 * a store is closed or a structure dropped, its methods throw {@link IllegalStateException}.
 */
package io.perdure.store;
