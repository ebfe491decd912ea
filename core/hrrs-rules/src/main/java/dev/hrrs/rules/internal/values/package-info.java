/** Single values of a record, such as its session's token. */
@NullMarked
package dev.hrrs.rules.internal.values;

import org.jspecify.annotations.NullMarked;
