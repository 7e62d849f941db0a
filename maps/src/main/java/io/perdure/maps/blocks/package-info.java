/**
 * The four maps, which are all one structure: a persistent B+-tree whose leaves are small hash
 * tables. {@link io.perdure.maps.blocks.BlockTree} has the algorithm, and is the place to start.
 */
package io.perdure.maps.blocks;
