/** Who may do what, and how the server proves who it is. It knows no port and no protocol, so every port shares it. */
@NullMarked
package dev.dunlin.internal.node.access;

import org.jspecify.annotations.NullMarked;
