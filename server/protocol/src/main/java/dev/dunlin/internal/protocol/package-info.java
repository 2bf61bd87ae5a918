/** The framing that client and server share. The messages inside the frames are generated from dunlin-protocol.xml. */
@NullMarked
package dev.dunlin.internal.protocol;

import org.jspecify.annotations.NullMarked;
