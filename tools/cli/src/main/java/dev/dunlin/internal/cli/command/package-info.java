/** The commands, one a file, and the options that they share. */
@NullMarked
package dev.dunlin.internal.cli.command;

import org.jspecify.annotations.NullMarked;
