/** Outgoing calls through Apache HttpClient 5. */
@NullMarked
package dev.hrrs.httpclient5;

import org.jspecify.annotations.NullMarked;
