/** The root: a server that speaks the ordinary protocol, and answers from all shards as one node would. */
@NullMarked
package dev.dunlin.internal.cluster.root;

import org.jspecify.annotations.NullMarked;
