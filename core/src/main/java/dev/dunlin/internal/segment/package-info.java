/** What every tier offers to queries and merges. Documents are numbered from 0 in the order of writing. */
@NullMarked
package dev.dunlin.internal.segment;

import org.jspecify.annotations.NullMarked;
