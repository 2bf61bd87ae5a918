/** The mapped ids: from a document to its id, and back. */
@NullMarked
package dev.dunlin.internal.ids;

import org.jspecify.annotations.NullMarked;
