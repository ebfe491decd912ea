/** Reverse proxies that record, shadow, guard or merge live traffic. */
@NullMarked
package dev.hrrs.proxy;

import org.jspecify.annotations.NullMarked;
