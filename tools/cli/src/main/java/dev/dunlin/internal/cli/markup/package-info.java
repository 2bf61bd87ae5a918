/** Takes the text out of HTML, Markdown and TREC markup. */
@NullMarked
package dev.dunlin.internal.cli.markup;

import org.jspecify.annotations.NullMarked;
