/** What the commands know of clusters. The rest is in a module of its own, so that one server needs no Kafka. */
@NullMarked
package dev.dunlin.internal.node.cluster;

import org.jspecify.annotations.NullMarked;
