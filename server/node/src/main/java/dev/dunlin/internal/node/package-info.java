/** The server of one machine: an engine behind a TCP port. */
@NullMarked
package dev.dunlin.internal.node;

import org.jspecify.annotations.NullMarked;
