/** The Java client of a Dunlin server. Start at {@link dev.dunlin.client.DunlinClient}. */
@NullMarked
package dev.dunlin.client;

import org.jspecify.annotations.NullMarked;
