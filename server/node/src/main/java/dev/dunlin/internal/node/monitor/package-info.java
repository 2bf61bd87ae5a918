/** What a server notes of the requests that it serves. It loads no library, since every server runs it. */
@NullMarked
package dev.dunlin.internal.node.monitor;

import org.jspecify.annotations.NullMarked;
