/** The mapped term dictionary: from a term to its list, and all terms in order. */
@NullMarked
package dev.dunlin.internal.terms;

import org.jspecify.annotations.NullMarked;
