/** Subscribing and publishing in MQTT 3.1.1 and 5, and the embedded broker. */
@NullMarked
package dev.hrrs.mqtt.internal;

import org.jspecify.annotations.NullMarked;
