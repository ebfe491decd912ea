// OpenID Connect's authorization code flow with PKCE, for a public client.
const client = { client_id: 'notes-page', redirect_uri: `${location.origin}/` };

const base64url = bytes =>
  btoa(String.fromCharCode(...new Uint8Array(bytes)))
    .replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
const random = () => base64url(crypto.getRandomValues(new Uint8Array(32)));

export async function logIn() {
  sessionStorage.verifier = random();
  sessionStorage.state = random();
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(sessionStorage.verifier));
  location.assign('/oauth2/authorize?' + new URLSearchParams({
    ...client,
    response_type: 'code',
    scope: 'openid notes',
    state: sessionStorage.state,
    nonce: random(),
    code_challenge: base64url(digest),
    code_challenge_method: 'S256',
  }));
}

/** The tokens, if the authorization server has just sent the browser back here. */
export async function redeemCode() {
  const query = new URLSearchParams(location.search);
  if (!query.has('code') || query.get('state') !== sessionStorage.state) {
    return null;
  }
  history.replaceState(null, '', '/');
  const response = await fetch('/oauth2/token', {
    method: 'POST',
    body: new URLSearchParams({
      ...client,
      grant_type: 'authorization_code',
      code: query.get('code'),
      code_verifier: sessionStorage.verifier,
    }),
  });
  return response.ok ? response.json() : null;
}

export function logOut(tokens) {
  location.assign('/connect/logout?' + new URLSearchParams({
    id_token_hint: tokens.id_token,
    post_logout_redirect_uri: client.redirect_uri,
  }));
}
