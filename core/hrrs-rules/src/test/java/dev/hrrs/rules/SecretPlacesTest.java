package dev.hrrs.rules;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.coding.Escaping;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In these texts, what stands between « and » is a secret. All of it goes, and nothing else. */
@SuppressWarnings("StringConcatToTextBlock") // One line for each case is easier to scan.
class SecretPlacesTest {
  private static final Pattern MARKED = Pattern.compile("«([^»]*)»");

  private static void assertRedacts(String type, String marked) throws IOException {
    Rules rules = Samples.rules("redact credentials,pii");
    String text = MARKED.matcher(marked).replaceAll("$1");
    String redacted = Samples.body(rules, type, text);

    assertThat(redacted.replaceAll("r0[a-z2-9]{18}", "«»"))
        .isEqualTo(MARKED.matcher(marked).replaceAll("«»"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "password: «two words, and: more» # a comment\nport: 5\n",
        "db:\n  password: «first line\n    second line»\n  host: h\n",
        "password: >-\n  «folded\n\n  text»\nnext: 1\n",
        "password:\n  «on the next line»\nnext: 1\n",
        "password: &pw !!str '«it''s»'\nother: *pw\n",
        "recovery_codes:\n- «abcd efgh»\n- \"«ijkl»\"\nnext: 1\n",
        "credentials:\n  type: basic\n  user: «ann»\n  anything: «x y»\nnext: 1\n",
        "env:\n- name: DB_PASSWORD\n  value: «x y»\n- name: ZONE\n  value: west\n",
        "db: {user: ann, password: «x y», port: 5}\n",
        "password: ${DB_PASSWORD}\nsecret: null\nsort_key: price\n",
        "url: jdbc:postgresql://db/shop?user=ann&password=«x»\n",
        "password: «a b»\r\nnext: 1\r\n",
        "env:\n"
            + "  - \"API_TOKEN=«x»\"\n"
            + "secrets:\n"
            + "  - \"«y»\" # c\n"
            + "credentials:\n"
            + "  codes:\n"
            + "    - «z»\n",
        "data:\n  any: «eA==»\nkind: Secret\nmetadata:\n  name: db\n",
        "a: [password: «x», b]\n"
            + "password: # set me\n"
            + "token: ${{ secrets.T }}\n"
            + "secret: !Ref Db\n"
            + "id-token: write\n"
      })
  void yaml(String text) throws IOException {
    assertRedacts("application/yaml", text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spring.datasource.password   =   «a b;c=d»\nserver.port=1\n",
        "db.password=«one \\\n   two»\nnext=1\n",
        "export API_TOKEN='«a b»'\nDB_PASS=«p@ss)word»\n",
        "[client]\npassword = \"\"\"«a\nb»\"\"\"\n",
        "Array\n(\n    [user] => ann\n    [password] => «a b»\n)\n",
        "array(1) {\n  [\"password\"]=>\n  string(3) \"«a b»\"\n}\n",
        "{:user=>\"ann\", :password=>\"«a b»\"}",
        "{'user': 'ann', 'password': '«a b»', 'x': None}",
        "User(name=ann, password=«a (b) c», role=admin)",
        "INFO login user=ann password=«a(b)&c» took=3ms",
        "Server=db;User Id=ann;Password=«a b»;Encrypt=true",
        "jdbc:sqlserver://db:1433;user=ann;password=«x1»;encrypt=true",
        "jdbc:oracle:thin:scott/«tiger»@db:1521:orcl",
        "cannot reach amqps://ann:«p/ss#w?rd»@broker:5671/v, giving up",
        "mongodb+srv://ann:«x%40y»@cluster.test/db and mysql://:«p»@h",
        "mysql --password «a1» --host db",
"""
-----BEGIN RSA PRIVATE KEY-----
«Proc-Type: 4,ENCRYPTED

MIIE+/ab
Zm9v=»
-----END RSA PRIVATE KEY-----
""",
        "sent with BEARER «abc123def456». The bearer authentication failed",
        "GET /cb?code=«SplxlOBeZQQYbYS6WxSbIA»&state=s HTTP/1.1",
        "Open https://shop.test/users/confirm/«Zx8Kq2mW9vT4bN7c» or"
            + " https://shop.test/reset?uid=5&t=«Zx8Kq2mW9vT4bN7d».",
        "Your API key: «abcd-1234»",
        "id;Password;note\n1;«a,b»;x\n2;\"«c\"\";\nd»\";y\n",
        "name,value\nzone,west\napi_token,«abc»\n",
        "Invalid token: expected a name",
        "password=«Tr0ub&dor=3x»\nnext=1\n",
        "jdbc:sqlserver://h;password=«{a;b}»;c=1",
        "http://[::1]:8080/users/@me",
        "a{background:url(https://h.test/a.png?token=«x»)}b{color:red}",
        "sent token: [\"«x»\"]",
        "ENV DB_PASSWORD «Maple4821»\n"
            + "machine h login ann password «Maple4822»\n"
            + "requirepass\t«Maple4823»",
        "props.put(\"password\", \"«Maple4821»\"); ds.setPassword('«Maple4822»');",
        "CREATE USER a IDENTIFIED BY '«Maple4821»'; curl -u ann:«x» h; your password is"
            + " «Maple4822».",
        "SELECT 1 FROM u WHERE password = ? AND id = 3",
        "<QueryDict: {'password': «['x']»}>",
        "a=1&name=DEPLOY_PASSWORD&data=«x»&f[0][name]=pin&f[0][value]=«y»",
        "code=SUMMER2024&state=NY&reset_password=1&url=git@host.test:a/b",
        "{\"password\":\"«cut in the midd»"
      })
  void textOfNoKnownType(String text) throws IOException {
    assertRedacts("text/plain", text);
  }

  @Test
  void keysAreKnownByTheirProvidersShapes() throws IOException {
    String tail = "A1b2C3d4E5f6G7h8I9j0K1l2M3n4O5p6Q7r8";
    for (String key :
        List.of(
            "AKIA" + "Q".repeat(16),
            "AIza" + tail,
            "sk_live_" + tail,
            "ghp_" + tail,
            "glpat-" + tail,
            "xoxb-1-" + tail,
            "npm_" + tail)) {
      assertRedacts(
          "application/json",
          "{\"note\":\"use «" + key + "» here\",\"public\":\"pk_live_" + tail + "\"}");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"value\":\"«a b»\",\"name\":\"password\"}",
        "[{\"ParameterKey\":\"DbPassword\",\"ParameterValue\":\"«x»\"},{\"key\":\"colour\",\"value\":\"red\"}]",
        "{\"name\":\"Authorization\",\"values\":[\"Bearer «x»\"]}",
        "{\"headers\":[[\"X-Api-Key\",\"«abc123»\"],[\"Accept\",\"*/*\"]],\"required\":[\"password\",\"email\"]}",
        "{\"ticket\":{\"id\":\"7d3f0c1e-52aa-4b0e-9c1d-0a1b2c3d4e5f\"},\"ticket_id\":9,\"key\":\"SHOP-1234\",\"product_key\":\"B08N5WRWNW\"}",
        "{\"code\":\"NOT_FOUND\",\"zip_code\":\"10115\",\"backup_codes\":[\"«aa»\",\"«bb»\"],\"token_type\":\"Bearer\"}",
        "{\"credentials\":\"{\\\"user\\\":\\\"«ann»\\\"}\"}",
        "{\"query\":\"query($secret: String = \\\"«x»\\\") { a(password: \\\"\\\"\\\"«b \\\"c\\\""
            + " d»\\\"\\\"\\\", token: NONE) { token } }\"}",
        "{\"password\":\"«[{x»\",\"token\":\"«[\\\"y\\\"]»\",\"pwd\":\"«$UPER»\",\"a\":NaN}",
        "{\"query\":\"{ id session: current { id } } # end\"}",
        "while(1);[{\"token\":\"«x»\"}]",
        "[{\"type\":\"password\",\"value\":\"«x»\"},{\"op\":\"add\",\"path\":\"/password\",\"value\":\"«y»\"}]",
        "{\"variables\":{\"p\":\"«x»\",\"u\":\"ann\"},\"query\":\"mutation { a(user: $u, password:"
            + " $p) }\"}",
        "{\"password\":{\"minLength\":8,\"format\":\"password\"},\"tokens\":1234,\"isMobile\":1,\"auth\":\"none\"}",
        "{\"cookies\":[{\"name\":\"a\",\"value\":\"«b»\"}]}"
      })
  void json(String text) throws IOException {
    assertRedacts("application/json", text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<a><p><name>password</name><value>«x"
            + " y»</value></p><key>api_token</key><string>«z»</string></a>",
        "<a><add key=\"DbPassword\" value=\"«x»\"/><credentials"
            + " type=\"basic\"><u>«ann»</u></credentials></a>",
        "<a><password>«never closed»",
        "<token name=\"x\">«y»</token>",
        "<property name=\"password\"><value>«x»</value></property>",
        "<a><ticket><id>88231</id></ticket></a>"
      })
  void xml(String text) throws IOException {
    assertRedacts("text/xml", text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<table><tr><th>API token</th><td>«a1b2c3d4e5»</td></tr><tr><th>Password</th><td>Change"
            + " it</td></tr></table>",
        "<p>Your new token has been made. Copy it, since it is shown only"
            + " once.</p><p>«5dbc786e01f2a3b4c5d6e7f8»</p><x-a :password=\"form.password\"></x-a>",
        "<label for=p>Password:</label><input id=p type=password value=\"«x»\"><a"
            + " href=\"/password/\">Forgot?</a>",
        "<div data-config='{\"token\":\"«x»\"}' onclick=\"go({password:'«a b»'})\"></div><!--"
            + " <input name=secret value=«y»> -->"
      })
  void html(String text) throws IOException {
    assertRedacts("text/html", text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "var password = '«a b»', token = read(), apiKey = process.env.KEY || \"«abcd»\";",
        "a.secret = `«abcd»`; b['password'] = '«abcd»'; store.setItem('token', '«a1b2c3d4e5»');",
        "x = /password='/.test(y) ? z.password : 'other'; w = 4 / 2, v = '/';",
        "u = `/a?token=${t}&b=${`${c}`}`; document.cookie = name + '=' + value;",
        "e.key === 'Enter' && f({key: 'render', credentials: 'same-origin', password:"
            + " 'Password'});",
        "function password(token) { return typeof token == 'string' ? $('#password') : 0 }",
        "// token: the next one\n/* password: what was typed */ let pin = 0;",
        "const password: string = '«x y»'; define('DB_PASSWORD', '«Maple4821»');"
            + " createToken('NUMERICIDENTIFIER'); t.NUMERICIDENTIFIER",
        "x = a.in / 2; var password = '«zz93»'; y = 1 / 2",
        "if (a) /'/.test(b); else password = atob('«abcd»');"
      })
  void onlyAScriptsLiteralsChange(String script) throws IOException {
    assertRedacts("text/javascript", script);
  }

  @Test
  void aStringThatPhpSerializedKeepsItsLengthTrue() throws IOException {
    assertThat(
            Samples.body(
                Samples.rules("redact credentials"),
                "text/plain",
                "a:2:{s:8:\"password\";s:4:\"é\";\";s:1:\"a\";i:1;}"))
        .matches("a:2:\\{s:8:\"password\";s:20:\"r0\\w{18}\";s:1:\"a\";i:1;}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "json:$.p.value|application/json|{\"p\":{\"name\":\"z\",\"value\":[\"vv\"]}}",
        "json:note|application/json|{\"a\":NaN,\"note\":\"vv\"}",
        "param:ssn|text/csv|a,ssn\\n1,vv\\n",
        "param:ssn|text/javascript|f({ssn:'vv'})",
        "param:ssn|application/x-www-form-urlencoded|ssn=[{vv",
        "credentials|multipart/mixed; boundary=b|--b\\n"
            + "Content-Disposition: form-data; name=pin\\n"
            + "Content-Type: text/html\\n"
            + "\\n"
            + "vv\\n"
            + "--b--"
      })
  void aRuleReachesItsValueInEachFormat(String rule, String type, String text) throws IOException {
    assertThat(Samples.body(Samples.rules("redact " + rule), type, text.replace("\\n", "\n")))
        .containsPattern("r0\\w{18}")
        .doesNotContainPattern("\\bvv\\b");
  }

  @Test
  void aValueWithMoreLayersThanAreReadGoesWhole() throws IOException {
    String nested = "password=x";
    for (int i = 0; i < 20; i++) {
      nested = "a=1&b=" + Escaping.FORM.encode(nested);
    }
    assertThat(Samples.body(Samples.rules("redact credentials"), "text/plain", nested))
        .doesNotContain("password");
  }

  @Test
  void jsonBeyondTheNestingLimitIsNotKept() throws IOException {
    Rules rules = Samples.rules("redact credentials");
    assertThat(Samples.body(rules, "application/json", "[".repeat(500) + "]".repeat(500)))
        .hasSize(1000)
        .startsWith("[");
    assertThat(Samples.body(rules, "application/json", "[".repeat(501) + "]".repeat(501)))
        .doesNotContain("[");
    assertThat(rules.removedBodies()).containsOnlyKeys("nested too deeply");
  }

  @Test
  void aChangedBodyKeepsItsCharacterSet() throws IOException {
    Rules rules = Samples.rules("redact credentials");
    Payload body = Payload.adopt("é password=x".getBytes(UTF_16));
    assertThat(rules.redact(Samples.get("/").payload(body).build()).payload().bytes())
        .isEqualTo(("é password=" + Samples.pseudonym(rules, "x")).getBytes(UTF_16));
  }
}
