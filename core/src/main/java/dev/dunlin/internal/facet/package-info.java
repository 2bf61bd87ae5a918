/** How many matches have each value of a field. */
@NullMarked
package dev.dunlin.internal.facet;

import org.jspecify.annotations.NullMarked;
