/** Spark jobs. They move and sort data, and leave indexing and factoring to core. */
@NullMarked
package dev.dunlin.internal.spark;

import org.jspecify.annotations.NullMarked;
