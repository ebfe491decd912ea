/** Small JSON documents of our own, read and written with the streaming parser. */
@NullMarked
package dev.hrrs.rules.internal.json;

import org.jspecify.annotations.NullMarked;
