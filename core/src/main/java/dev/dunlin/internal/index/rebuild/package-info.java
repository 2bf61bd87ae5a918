/** Indexes stored documents again under new settings, and fits the new segments to an index that has moved on. */
@NullMarked
package dev.dunlin.internal.index.rebuild;

import org.jspecify.annotations.NullMarked;
