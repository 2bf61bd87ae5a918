/** Measures the compact tier's techniques as the texts that describe them did, and sets the figures side by side. */
@NullMarked
package dev.dunlin.internal.papers;

import org.jspecify.annotations.NullMarked;
