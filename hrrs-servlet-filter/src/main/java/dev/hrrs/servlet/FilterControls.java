package dev.hrrs.servlet;

import dev.hrrs.recorder.spi.RecorderControl;

/** A filter's switch and counters. */
final class FilterControls extends RecorderControl implements HrrsRecorder {}
