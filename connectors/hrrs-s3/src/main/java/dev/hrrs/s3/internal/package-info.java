/** Objects as files of records. */
@NullMarked
package dev.hrrs.s3.internal;

import org.jspecify.annotations.NullMarked;
