/** Spring Boot's auto-configuration of the recording filter, its endpoint and its meters. */
@NullMarked
package dev.hrrs.spring;

import org.jspecify.annotations.NullMarked;
