/** The {@code dunlin} program: its entry point, and how failures become messages and exit statuses. */
@NullMarked
package dev.dunlin.internal.cli;

import org.jspecify.annotations.NullMarked;
