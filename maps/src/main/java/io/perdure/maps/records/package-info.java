/** The keys and values of byte maps: their records, their hash, and how an update replaces one. */
package io.perdure.maps.records;
