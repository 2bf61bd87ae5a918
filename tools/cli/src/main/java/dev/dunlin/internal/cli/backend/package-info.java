/** A data folder in this process and a server across the network, behind one interface. */
@NullMarked
package dev.dunlin.internal.cli.backend;

import org.jspecify.annotations.NullMarked;
