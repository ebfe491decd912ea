/**
 * What scripts see: the classes of the original HRRS, under the names that its scripts use. Not for
 * Java code.
 */
@NullMarked
package com.vlkan.hrrs.api;

import org.jspecify.annotations.NullMarked;
