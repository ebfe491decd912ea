package dev.hrrs.system.applications;

/** What the database of an instance holds when it starts. */
enum StartingRows {
  NONE,
  /** Rows that have the ids of the recording, and that a replay must leave alone. */
  OTHER_PEOPLES
}
