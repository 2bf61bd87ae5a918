/** Gathers the counters of the engine and the server when Prometheus asks. */
@NullMarked
package dev.dunlin.internal.node.metrics;

import org.jspecify.annotations.NullMarked;
