/** Reads users' files and folders as documents. A {@link dev.dunlin.internal.cli.importer.Format} is a reader of records. */
@NullMarked
package dev.dunlin.internal.cli.importer;

import org.jspecify.annotations.NullMarked;
