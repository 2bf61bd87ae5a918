/** The values that the embedded API takes and returns. Part of the supported API. */
@NullMarked
package dev.dunlin.model;

import org.jspecify.annotations.NullMarked;
