/** The routes of the HTTP port. */
@NullMarked
package dev.dunlin.internal.node.api;

import org.jspecify.annotations.NullMarked;
