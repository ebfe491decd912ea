/** GoReplay's messages, which its files, its topics and its middleware share. */
@NullMarked
package dev.hrrs.interop.internal;

import org.jspecify.annotations.NullMarked;
