/** Puts a cluster's members together. The commands find it as a service. */
@NullMarked
package dev.dunlin.internal.cluster;

import org.jspecify.annotations.NullMarked;
