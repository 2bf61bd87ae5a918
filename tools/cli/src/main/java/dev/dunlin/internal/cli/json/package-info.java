/** Finds and takes apart JSON records that are not simply one a line. Numbers and strings keep their spelling. */
@NullMarked
package dev.dunlin.internal.cli.json;

import org.jspecify.annotations.NullMarked;
