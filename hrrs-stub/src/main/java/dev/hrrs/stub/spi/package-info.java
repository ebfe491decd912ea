/** The stubs, as a server or an application asks them. No part of the compatibility promise. */
@NullMarked
package dev.hrrs.stub.spi;

import org.jspecify.annotations.NullMarked;
