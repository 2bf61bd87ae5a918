/** Reads the cells of a table as numbers, dates and booleans, however a spreadsheet has spelled them. */
@NullMarked
package dev.dunlin.internal.cli.cell;

import org.jspecify.annotations.NullMarked;
