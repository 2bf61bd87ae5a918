/** The JSON that the commands, the protocol and the HTTP port share. */
@NullMarked
package dev.dunlin.internal.node.json;

import org.jspecify.annotations.NullMarked;
