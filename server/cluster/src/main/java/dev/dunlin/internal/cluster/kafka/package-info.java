/** The way to Kafka: its clients, their settings and the cluster's topics. */
@NullMarked
package dev.dunlin.internal.cluster.kafka;

import org.jspecify.annotations.NullMarked;
