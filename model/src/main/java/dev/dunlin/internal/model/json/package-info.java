/** JSON as plain Java values, for settings whose shape the model does not know. */
@NullMarked
package dev.dunlin.internal.model.json;

import org.jspecify.annotations.NullMarked;
