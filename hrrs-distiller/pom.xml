<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.hrrs</groupId>
    <artifactId>hrrs-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
  </parent>

  <artifactId>hrrs-distiller</artifactId>
  <description>Copies records through JavaScript transformers.</description>

  <properties>
    <module.name>dev.hrrs.distiller</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-pipeline</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-report</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-serializer-base64</artifactId>
    </dependency>
    <dependency>
      <groupId>org.graalvm.polyglot</groupId>
      <artifactId>polyglot</artifactId>
    </dependency>
    <dependency>
      <groupId>org.graalvm.js</groupId>
      <artifactId>js-language</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-rules</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hrrs</groupId>
      <artifactId>hrrs-serializer-interop</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>
</project>
