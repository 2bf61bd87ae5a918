/** Presents hits, documents and statistics, as text for people and as JSON for programs. */
@NullMarked
package dev.dunlin.internal.cli.output;

import org.jspecify.annotations.NullMarked;
