package dev.hrrs.system.applications;

/** A user of an application under test. */
record Account(String username, String password) {
  static final Account ALICE = new Account("alice", "correct horse & battery");
  static final Account BOB = new Account("bob", "Tr0ub4dor+3");

  /** As both applications take it on their command line. */
  String asArgument() {
    return username + ":" + password;
  }
}
