/** The choices that make a list: its algorithm and its search. */
package io.perdure.lists;
