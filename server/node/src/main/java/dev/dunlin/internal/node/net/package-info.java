/** Sockets, frames, flow control and threads. It knows nothing of indexes: requests go to a {@link dev.dunlin.internal.node.net.RequestHandler}. */
@NullMarked
package dev.dunlin.internal.node.net;

import org.jspecify.annotations.NullMarked;
