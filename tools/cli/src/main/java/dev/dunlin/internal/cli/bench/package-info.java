/** The load driver: sends searches and writes to a server, and measures how long each takes. */
@NullMarked
package dev.dunlin.internal.cli.bench;

import org.jspecify.annotations.NullMarked;
