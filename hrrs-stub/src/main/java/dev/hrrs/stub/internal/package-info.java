/** What a call says, and which of its values may differ from the recorded ones. */
@NullMarked
package dev.hrrs.stub.internal;

import org.jspecify.annotations.NullMarked;
