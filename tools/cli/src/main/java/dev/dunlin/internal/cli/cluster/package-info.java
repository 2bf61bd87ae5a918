/** Runs a whole cluster on this machine, as child processes. */
@NullMarked
package dev.dunlin.internal.cli.cluster;

import org.jspecify.annotations.NullMarked;
