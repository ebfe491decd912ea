/**
 * A shop with a login, to have something to record. All of its HRRS set-up is in
 * application.properties.
 */
@NullMarked
package dev.hrrs.example.spring;

import org.jspecify.annotations.NullMarked;
