/** The recording filter, its settings, and the endpoint and MBean that control it. */
@NullMarked
package dev.hrrs.servlet;

import org.jspecify.annotations.NullMarked;
