/** What a field's type means: its values, their spellings and their order, and each field's analyzer. */
@NullMarked
package dev.dunlin.internal.schema;

import org.jspecify.annotations.NullMarked;
