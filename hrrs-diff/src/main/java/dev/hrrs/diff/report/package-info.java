/** The findings of a comparison as text, JSON, JUnit XML and HTML. */
@NullMarked
package dev.hrrs.diff.report;

import org.jspecify.annotations.NullMarked;
