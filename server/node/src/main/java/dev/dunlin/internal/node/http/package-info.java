/** Serves HTTP, whatever the routes are: connections, origins, tokens, bodies and errors. */
@NullMarked
package dev.dunlin.internal.node.http;

import org.jspecify.annotations.NullMarked;
