server:
  address: 127.0.0.1
  port: 8080

notes:
  # Where browsers reach this instance. The authorization server would accept any port of
  # 127.0.0.1 in a redirect URI; with a host name, it accepts only this one.
  origin: http://localhost:${server.port}

spring:
  main.banner-mode: "off"
  datasource:
    url: jdbc:sqlite:notes.sqlite3?foreign_keys=on
    # SQLite takes one writer at a time.
    hikari.maximum-pool-size: 1
  sql.init.mode: always
  security.oauth2.authorizationserver.client.notes:
    require-proof-key: true
    require-authorization-consent: false
    registration:
      client-id: notes-page
      client-authentication-methods: none
      authorization-grant-types: authorization_code
      scopes: openid,notes
      redirect-uris: ${notes.origin}/
      post-logout-redirect-uris: ${notes.origin}/
