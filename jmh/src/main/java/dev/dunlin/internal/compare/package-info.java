/** Times Dunlin beside Lucene on one corpus, after checking that they agree. */
@NullMarked
package dev.dunlin.internal.compare;

import org.jspecify.annotations.NullMarked;
