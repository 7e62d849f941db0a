/** For researchers: runs a set or an allocator of your own under the crash checker. */
package io.perdure.check;
