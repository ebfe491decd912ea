/** What the proxies share with the command that runs them. */
@NullMarked
package dev.hrrs.proxy.internal;

import org.jspecify.annotations.NullMarked;
