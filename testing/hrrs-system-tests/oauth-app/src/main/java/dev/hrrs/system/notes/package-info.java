/**
 * A team's shared notes: a page that logs in with PKCE, the authorization server, and a JSON API
 * that takes its tokens. It knows nothing of HRRS.
 */
@NullMarked
package dev.hrrs.system.notes;

import org.jspecify.annotations.NullMarked;
