/** What a root needs from the rest of a cluster, with no word of Kafka in it. */
@NullMarked
package dev.dunlin.internal.cluster.contract;

import org.jspecify.annotations.NullMarked;
