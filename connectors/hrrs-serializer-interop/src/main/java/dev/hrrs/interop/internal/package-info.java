/**
 * The formats of other tools: GoReplay, HAR, JSON Lines and access logs. They are found as
 * services.
 */
@NullMarked
package dev.hrrs.interop.internal;

import org.jspecify.annotations.NullMarked;
