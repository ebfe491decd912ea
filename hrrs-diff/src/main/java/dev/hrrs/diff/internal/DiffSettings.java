package dev.hrrs.diff.internal;

import dev.hrrs.diff.internal.compare.IgnoredDifferences;
import dev.hrrs.diff.internal.parts.ProtobufTypes;
import dev.hrrs.rules.BodyLimits;
import java.util.ArrayList;
import java.util.List;

/** What the user has chosen for a comparison. {@link dev.hrrs.diff.Diff} fills it in. */
public final class DiffSettings {

  public static final double DEFAULT_MISMATCHES = 0.1;

  public final IgnoredDifferences allowances = new IgnoredDifferences();
  public final ProtobufTypes protobufTypes = new ProtobufTypes();
  public final List<SlowdownGate> gates = new ArrayList<>();
  public boolean stubbed;
  public BodyLimits limits = BodyLimits.DEFAULTS;
  public double allowedMismatches = DEFAULT_MISMATCHES;

  public BaselineMode mode = new BaselineMode.Replayed();
}
