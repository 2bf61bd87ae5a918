/** Measures writes beside Lucene, queries under writes, restarts, and what sealing gains. */
@NullMarked
package dev.dunlin.internal.realtime;

import org.jspecify.annotations.NullMarked;
