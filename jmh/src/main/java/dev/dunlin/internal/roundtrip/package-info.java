/** What the server adds to a query: time on the wire beside a bare TCP echo, heap allocation, and CPU when idle. */
@NullMarked
package dev.dunlin.internal.roundtrip;

import org.jspecify.annotations.NullMarked;
