/** Measures what a cluster's root adds to a query. */
@NullMarked
package dev.dunlin.internal.rootcost;

import org.jspecify.annotations.NullMarked;
