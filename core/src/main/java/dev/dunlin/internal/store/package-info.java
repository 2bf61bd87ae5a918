/** The documents' JSON, compressed in blocks. */
@NullMarked
package dev.dunlin.internal.store;

import org.jspecify.annotations.NullMarked;
