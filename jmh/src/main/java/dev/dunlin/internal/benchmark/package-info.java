/** The JMH benchmarks, each beside its counterpart in Lucene. */
@NullMarked
package dev.dunlin.internal.benchmark;

import org.jspecify.annotations.NullMarked;
