/** Durability modes and the exceptions that every part of Perdure throws. */
package io.perdure;
