/** What the user sees: the standard streams, text made safe to show, numbers, and progress. */
@NullMarked
package dev.dunlin.internal.cli.terminal;

import org.jspecify.annotations.NullMarked;
