/** Whether a server can be left running: right answers, level resources, and recovery from overload. */
@NullMarked
package dev.dunlin.internal.soak;

import org.jspecify.annotations.NullMarked;
