/** Gives a server's flags their values from the environment and from a file. */
@NullMarked
package dev.dunlin.internal.cli.configuration;

import org.jspecify.annotations.NullMarked;
